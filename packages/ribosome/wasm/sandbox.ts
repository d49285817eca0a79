import { type GuestCodec, type GuestError, pack } from "../../protocol/index.js";
import type { Host, Sandbox } from "../zome.js";
import { HostLine, Question } from "./host-line.js";
import { Instance } from "./instance.js";
import { EXTERN } from "./linking.js";
import type { GuestModule } from "./module.js";

const MAX_HOST_CALLS = 100;
const MAX_MEMORY_BYTES = 64 * 2 ** 20;

/** It shares the compiled code and nothing else with the instances that conductors use. */
export class WasmSandbox implements Sandbox {
  stepsTaken = 0;
  private instance: Instance | null = null;

  constructor(
    private readonly module: GuestModule,
    readonly codec: GuestCodec,
    private readonly steps: number,
  ) {}

  run(fn: string, payload: Uint8Array, host: Host): Uint8Array | GuestError | null {
    const { module, steps } = this;
    if (module.exports.get(fn) !== EXTERN) return null;
    const limits = { steps, hostCalls: MAX_HOST_CALLS, memoryBytes: MAX_MEMORY_BYTES };
    const instance = (this.instance ??= new Instance({ ...module, limits }));
    const line = new HostLine(this.codec, host, limits.hostCalls);
    const ending = instance.run(fn, pack(payload), (name, input) =>
      orNull(() => line.ask(new Question(name, input)) as Uint8Array),
    );
    this.stepsTaken += instance.stepsTaken;
    if (!instance.restore()) this.instance = null;
    return ending?.kind === "returned" ? orNull(() => this.codec.readResult(ending.output)) : null;
  }
}

function orNull<Value>(get: () => Value): Value | null {
  try {
    return get();
  } catch {
    return null;
  }
}
