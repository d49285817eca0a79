import { UnsupportedError, type Backend } from "../../backends/index.js";
import { checkedDuration } from "./names.js";

/** The scenario's time: virtual in the simulation, and the system's elsewhere. */
export class ScenarioClock {
  readonly #backend: Backend;

  /** @internal */
  constructor(backend: Backend) {
    this.#backend = backend;
  }

  /** Milliseconds since 1970, as `Date.now()` gives them. */
  now(): number {
    return Math.floor(this.#backend.clock.nowUs() / 1000);
  }

  /** Waits by this clock, on any backend. */
  async sleep(durationMs: number): Promise<void> {
    await sleep(this.#backend, checkedDuration(durationMs, "The time to sleep"));
  }

  /** Lets this much virtual time pass, with all that falls due in it. */
  async advance(durationMs: number): Promise<void> {
    const backend = this.#backend;
    if (!backend.clock.isVirtual) throw new UnsupportedError(backend.name, "advance the clock", "simulation");
    await sleep(backend, checkedDuration(durationMs, "The time to advance by"));
    await backend.delivered();
  }
}

export function sleep(backend: Backend, durationMs: number): Promise<void> {
  return new Promise((resolve) => backend.clock.setTimer(durationMs, "pause", resolve));
}
