import type { Choice, Chooser, NextChoice } from "./chooser.js";
import { Random } from "./random.js";

export const SCHEDULES = ["shuffled", "calm", "random"] as const;

/**
 * "shuffled": signals and remote calls go first and in order, as they mostly do on Holochain, the seed orders the
 * rest of the conductors' work, and the test goes on only when that is done.
 * "calm": everything in order. "random": any order, the test's own calls included.
 */
export type ScheduleName = (typeof SCHEDULES)[number];

/** In every schedule the seed decides the rules' losses and jitter. */
export function seededChooser(seed: number, schedule: ScheduleName): Chooser {
  const order = new Random(seed, "order");
  const faults = new Random(seed, "faults");
  const next = NEXT[schedule];
  return {
    choose(choice: Choice): number {
      if (choice.type === "next") return next(choice, order);
      if (choice.type === "chance") return faults.chance(choice.probability) ? 1 : 0;
      return choice.type === "amount" ? faults.below(choice.count) : 0;
    },
  };
}

const NEXT: Record<ScheduleName, (choice: NextChoice, random: Random) => number> = {
  calm: () => 0,
  shuffled: (choice, random) => {
    const data = choice.countOf("data");
    return choice.countOf("calls") > 0 || data === 0 ? data : random.below(data);
  },
  random: (choice, random) => random.below(choice.count - choice.countOf("time")),
};
