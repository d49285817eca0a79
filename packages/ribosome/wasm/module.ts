import { type GuestLimits } from "../limits.js";
import { ZomeError } from "../zome.js";
import { Instance } from "./instance.js";
import type { Guest } from "./instrument.js";

// More than one is in use only while a zome calls itself.
const MAX_IDLE_INSTANCES = 4;

/** A compiled zome and its idle instances. */
export class GuestModule {
  readonly compiled: WebAssembly.Module;
  readonly layout: Omit<Guest, "wasm">;
  /** The name of everything that the zome exports, sorted, and whether it is a function. */
  readonly exports: ReadonlyMap<string, boolean>;
  private readonly idle: Instance[] = [];

  constructor(
    prepare: () => Guest,
    readonly limits: GuestLimits,
  ) {
    try {
      const { wasm, ...layout } = prepare();
      this.layout = layout;
      this.compiled = new WebAssembly.Module(wasm);
      const own = WebAssembly.Module.exports(this.compiled).filter(({ name }) => !name.startsWith("fermata:"));
      own.sort((a, b) => (a.name < b.name ? -1 : 1));
      this.exports = new Map(own.map(({ name, kind }) => [name, kind === "function"]));
      const missing = ["memory", "__hc__allocate_1", "__hc__deallocate_1"].find((name) => !this.exports.has(name));
      if (missing !== undefined) throw new Error(`it does not export ${missing}, so it was not built with hdk or hdi`);
      this.idle.push(new Instance(this));
    } catch (error) {
      throw new ZomeError(`The zome's WASM cannot be loaded: ${(error as Error).message}`);
    }
  }

  /** Lends an instance that is as good as new. */
  withInstance<Result>(use: (instance: Instance) => Result): Result {
    const instance = this.idle.pop() ?? new Instance(this);
    try {
      return use(instance);
    } finally {
      if (this.idle.length < MAX_IDLE_INSTANCES && instance.restore()) this.idle.push(instance);
    }
  }
}
