import { inspect } from "node:util";
import { rounded } from "./describe.js";
import type { Measures } from "./measure.js";

const NAMES = ["failedCalls", "p50Ms", "p95Ms", "p99Ms", "maxMs", "consistencyMs"] as const;

/** The most that a stage may measure. */
export type StageLimits = Partial<Record<(typeof NAMES)[number], number>>;

/** Says which limit was broken, if any. */
export function breachOf(limits: StageLimits, measures: Measures): string | undefined {
  if (limits.consistencyMs !== undefined && measures.inconsistency)
    return `The limit on consistencyMs is ${limits.consistencyMs}, but the players did not sync.\n${measures.inconsistency}`;
  const values = { ...measures, ...measures.latency };
  const name = NAMES.find((candidate) => (values[candidate] ?? 0) > (limits[candidate] ?? Infinity));
  return name && `The limit on ${name} is ${limits[name]}, but it was ${rounded(values[name]!)}.`;
}

export function checkLimits(limits: StageLimits): void {
  for (const [name, limit] of Object.entries(limits)) {
    if (!NAMES.some((known) => known === name))
      throw new TypeError(`There is no limit ${inspect(name)}. Choose from: ${NAMES.join(", ")}.`);
    if (limit !== undefined && !(typeof limit === "number" && limit >= 0))
      throw new TypeError(`The limit on ${name} must be a number, 0 or more, but it is ${inspect(limit)}.`);
  }
}
