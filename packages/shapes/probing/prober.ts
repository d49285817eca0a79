import type { Sandbox, Zome } from "../../ribosome/index.js";
import type { Signature } from "../model/app.js";
import { unknown, type Shape } from "../model/shape.js";
import { resultOf } from "../sources/rust-types.js";
import { askFunction, ENTRY_OPS, entryDecoder } from "./decoders.js";
import { learnShape, LimitReached } from "./learn.js";
import type { Reply } from "./place.js";

/** They count work and not time, so every machine learns the same. A step is a function call or a turn of a loop. */
export const PROBE_LIMITS = { probesPerType: 20_000, probesPerZome: 200_000, stepsPerProbe: 2e6, stepsPerZome: 2e9 };

/** Every decoder complains of it, so a zome that stays silent will say nothing else either. */
const EMPTY = new Uint8Array();

export const SILENT = "it does not log why a payload fails to decode";

/** Learns the types of one WASM zome. The constructor throws a ZomeError if the zome cannot be loaded. */
export class Prober {
  private readonly sandbox: Sandbox;
  private probeCount = 0;

  constructor(private readonly zome: Zome) {
    this.sandbox = zome.sandbox!(PROBE_LIMITS.stepsPerProbe);
  }

  signature(name: string): Signature {
    let outputType: string | undefined;
    const input = this.learn((payload) => {
      const answer = askFunction(this.sandbox, name, payload);
      outputType ??= answer.outputType;
      return answer.reply;
    });
    const result = outputType === undefined ? { result: unknown("the zome does not name it") } : resultOf(outputType);
    return { name, input: input ?? unknown(SILENT), ...result };
  }

  entryType(index: number): Shape {
    let shape: Shape | null = null;
    for (const op of ENTRY_OPS) shape ??= this.learn(entryDecoder(this.sandbox, this.zome, index, op));
    return shape ?? unknown("the zome's validate does not say why an entry fails to decode");
  }

  /** Null if the decoder is silent. */
  private learn(decode: (message: Uint8Array) => Reply): Shape | null {
    const { probesPerType, probesPerZome, stepsPerZome } = PROBE_LIMITS;
    const isSpent = (): boolean => this.probeCount >= probesPerZome || this.sandbox.stepsTaken > stepsPerZome;
    const start = this.probeCount++;
    if (!isSpent() && decode(EMPTY) === null) return null;
    return learnShape((message) => {
      if (isSpent()) throw new LimitReached("the zome has used up its probes");
      if (this.probeCount++ - start > probesPerType)
        throw new LimitReached(`it needs more than ${probesPerType} probes`);
      return decode(message);
    });
  }
}
