import { ownHandles } from "./real-time.js";
import type { Scope } from "./scope.js";
import { realTimersOf } from "./scoped-timers.js";

/** What a scenario may be waiting for outside the simulation. The length of an unseen timer is not known. */
export type RealWork = "none" | "timers" | "unseen timers" | "io";

/**
 * Compares what keeps the process alive with what did when the scenario began. It errs towards seeing work, which
 * only makes the virtual clock go at the pace of the real one.
 */
export class RealWorkGauge {
  readonly #atStart: Map<string, number>;

  constructor(private readonly scope: Scope) {
    // These open their handles when first used.
    void [process.stdout, process.stderr];
    this.#atStart = unexplainedHandles(realTimersOf(scope).all);
  }

  read(): RealWork {
    const timers = realTimersOf(this.scope);
    if (timers.own > 0) return "timers";
    let work: RealWork = "none";
    for (const [type, count] of unexplainedHandles(timers.all)) {
      const before = this.#atStart.get(type) ?? 0;
      if (count < before) this.#atStart.set(type, count);
      if (count <= before) continue;
      if (type === "Timeout") return "unseen timers";
      work = "io";
    }
    return work;
  }
}

function unexplainedHandles(knownTimers: number): Map<string, number> {
  const counts = new Map([
    ["Timeout", -ownHandles.Timeout - knownTimers],
    ["Immediate", -ownHandles.Immediate],
  ]);
  for (const type of process.getActiveResourcesInfo()) counts.set(type, (counts.get(type) ?? 0) + 1);
  return counts;
}
