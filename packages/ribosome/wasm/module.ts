import { type GuestLimits } from "../limits.js";
import { Instance } from "./instance.js";
import type { Guest } from "./instrument.js";
import { PastRuns } from "./past-runs.js";
import { locatorOf, type SourceFrame } from "./source-map.js";

// More than one is in use only while a zome calls itself.
const MAX_IDLE_INSTANCES = 4;

/** A compiled zome and its idle instances. The constructor throws for WASM that does not compile. */
export class GuestModule {
  readonly compiled: WebAssembly.Module;
  readonly layout: Omit<Guest, "wasm">;
  /** The type of everything that the zome exports, sorted by name. */
  readonly exports: ReadonlyMap<string, string>;
  readonly locate: (offset: number) => SourceFrame[];
  readonly pastRuns: PastRuns;
  private readonly idle: Instance[] = [];

  constructor(
    prepare: () => Guest,
    readonly limits: GuestLimits,
  ) {
    const { wasm, compile, ...layout } = prepare();
    this.layout = layout;
    this.pastRuns = new PastRuns(layout.drains.length > 0);
    this.locate = locatorOf(layout.sourceMap);
    this.compiled = compile?.(wasm) ?? new WebAssembly.Module(wasm);
    this.exports = new Map(layout.outline.exports.toSorted(([a], [b]) => (a < b ? -1 : 1)));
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
