import type { Random } from "../../backends/index.js";
import type { Departure } from "../model/deviation.js";
import type { FaultDice } from "./fault-dice.js";
import { BRIEFLY_MS, FOLLOW_UP_RATE, type Census, type Strategy } from "./strategy.js";

const PRIORITIES = 40;
const [TEST, CLOCK] = ["the test", "the clock"];

/**
 * Probabilistic concurrency testing. Links, workflows, the test and the clock are tasks with random priorities.
 * A task below the test waits until the test is blocked, and one below the clock waits while time passes too.
 * At `depth - 1` random steps the running task drops below all others.
 */
export function pctStrategy(random: Random, faults: FaultDice, census: Census, depth: number): Strategy {
  const priorities = new Map<string, number>();
  const priorityOf = (task: string): number => {
    if (!priorities.has(task)) priorities.set(task, random.below(PRIORITIES));
    return priorities.get(task) ?? 0;
  };
  const changePoints = new Set(
    Array.from({ length: depth - 1 }, () => random.below(census.postponements + census.points)),
  );
  let steps = 0;
  let lowest = 0;
  const step = (task: string): void => {
    if (changePoints.has(steps++)) priorities.set(task, --lowest);
  };
  const isBehind = (task: string, other: string): boolean => priorityOf(task) < priorityOf(other);
  return {
    reached: () => step(TEST),
    depart(opportunity): Departure | undefined {
      const fault = faults.roll(opportunity);
      if (fault !== null) return fault;
      const { channel, options } = opportunity;
      if (opportunity.isFollowUp)
        return random.chance(FOLLOW_UP_RATE) ? options[random.below(options.length)] : undefined;
      if (!opportunity.isIdle) step(channel);
      return isBehind(channel, TEST) ? options[random.below(2) * random.below(options.length)] : undefined;
    },
    decide({ channel, departure }, { isNew, leftMs }) {
      if (departure.type === "partition") return !isNew && random.below(8) === 0 ? "end" : leftMs;
      if (!isNew && !isBehind(channel, TEST)) return "end";
      return isBehind(channel, CLOCK) ? leftMs : BRIEFLY_MS + PRIORITIES - priorityOf(channel);
    },
  };
}
