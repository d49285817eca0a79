import type { Chance } from "../../conductor/index.js";
import type { Choice, Chooser, NextChoice } from "./chooser.js";
import { Random } from "./random.js";

export const SCHEDULES = ["shuffled", "calm", "random"] as const;

/**
 * "shuffled": calls that the test makes together start together, and signals and remote calls go first and in order,
 * as they mostly do on Holochain. The seed orders the rest of the conductors' work, and the test goes on when that is done.
 * "calm": one thing after another. "random": any order, the test's own calls included, and any answer of chance.
 */
export type ScheduleName = (typeof SCHEDULES)[number];

/** How often the "random" schedule gives an answer other than the usual one. */
const UNUSUAL_RATES: Record<Chance, number> = {
  "read order": 0.8,
  "stored order": 0.8,
  authority: 0.6,
  "sixth request": 0.02,
  "signal in a burst": 0.3,
  "next read": 0.2,
  "arc at start": 0.1,
  "late dependency": 0.2,
  "signal and answer": 0.1,
  "due together": 0.4,
  "slow call": 0.1,
};

/** In every schedule the seed decides the rules' losses and jitter. */
export function seededChooser(seed: number, schedule: ScheduleName): Chooser & { hasDrawn(): boolean } {
  const order = new Random(seed, "order");
  const faults = new Random(seed, "faults");
  const luck = new Random(seed, "luck");
  const next = NEXT[schedule];
  return {
    scattersOps: schedule === "random",
    hasDrawn: () => order.hasDrawn || faults.hasDrawn || luck.hasDrawn,
    choose(choice: Choice): number {
      if (choice.type === "next") return next(choice, order);
      if (choice.type === "chance") return faults.chance(choice.probability) ? 1 : 0;
      if (choice.type === "luck")
        return schedule === "random" && luck.chance(UNUSUAL_RATES[choice.label]) ? 1 + luck.below(choice.count - 1) : 0;
      return choice.type === "amount" ? faults.below(choice.count) : 0;
    },
  };
}

const NEXT: Record<ScheduleName, (choice: NextChoice, random: Random) => number> = {
  calm: () => 0,
  shuffled: (choice, random) => {
    const data = choice.countOf("data");
    if (choice.previous === "requests" && choice.countOf("requests") > 0)
      return data + choice.countOf("calls") + choice.countOf("answers");
    return choice.countOf("calls") > 0 || data === 0 ? data : random.below(data);
  },
  random: (choice, random) => random.below(choice.count - choice.countOf("time")),
};
