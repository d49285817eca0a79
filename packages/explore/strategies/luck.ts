import type { Random } from "../../backends/index.js";
import type { Chance } from "../../conductor/index.js";
import type { Strategy } from "./strategy.js";

/** In what share of the runs each chance is tried at all. Those that hide other races by their delays are tried seldom. */
const SHARES: Record<Chance, number> = {
  "read order": 0.5,
  "stored order": 0.5,
  authority: 0.4,
  "signal in a burst": 0.5,
  "sixth request": 0.15,
  "next read": 0.8,
  "arc at start": 0.15,
  "late dependency": 0.3,
  "signal and answer": 0.2,
  "due together": 0.5,
  "slow call": 0.2,
};

const RATE = 0.5;
/** Of one kind in a run, so that delays do not add up to a time-out and shrinking has little to take away. */
const mostOf = (chance: Chance): number => (chance === "late dependency" || chance === "sixth request" ? 1 : 4);

/** Has a strategy leave what Holochain leaves to chance to dice of its own. */
export function withLuck(strategy: Strategy, random: Random): Strategy {
  const left = new Map<Chance, number>();
  return {
    decide: strategy.decide.bind(strategy),
    reached: strategy.reached?.bind(strategy),
    ended: strategy.ended?.bind(strategy),
    depart(opportunity) {
      const { options, isRedundant } = opportunity;
      const [first] = options;
      if (first.type !== "chance") return strategy.depart(opportunity);
      if (isRedundant) return undefined;
      const count = left.get(first.chance) ?? (random.chance(SHARES[first.chance]) ? mostOf(first.chance) : 0);
      const isTaken = count > 0 && random.chance(RATE);
      left.set(first.chance, count - Number(isTaken));
      // The plainest answer is the likeliest to matter.
      return isTaken ? options[random.below(3) === 0 ? 0 : random.below(options.length)] : undefined;
    },
  };
}
