import { UnsupportedError } from "../../backends/index.js";
import { checkedDuration } from "../input/checks.js";
import { sleep } from "../script/wait-until.js";
import type { WorldOwner } from "./world.js";

/** The scenario's time: virtual in the simulation, and the system's elsewhere. */
export class ScenarioClock {
  readonly #owner: WorldOwner;

  /** @internal */
  constructor(owner: WorldOwner) {
    this.#owner = owner;
  }

  /** Milliseconds since 1970, as `Date.now()` gives them. */
  now(): number {
    return Math.floor(this.#owner.world.backend.clock.nowUs() / 1000);
  }

  /** Waits by this clock, on any backend. */
  async sleep(durationMs: number): Promise<void> {
    await sleep(this.#owner.openWorld().backend, checkedDuration(durationMs, "The time to sleep"));
  }

  /** Lets this much virtual time pass, with all that falls due in it. */
  async advance(durationMs: number): Promise<void> {
    const { backend } = this.#owner.openWorld();
    if (!backend.clock.isVirtual) throw new UnsupportedError(backend.name, "advance the clock", "simulation");
    await sleep(backend, checkedDuration(durationMs, "The time to advance by"));
    await backend.delivered();
  }
}
