import type { ProbeLine } from "../../fixtures/probe/probe.js";
import { LEAST_TRIALS } from "./harness/judge.js";
import { totalOf } from "./harness/litmus.js";
import { Records } from "./harness/records.js";
import { isKnownToDiffer } from "./known-differences.js";
import { LITMUS_TESTS } from "./programs/index.js";

/** The rows of the table in docs/reference/differences.md. */
export function countsOf(line: ProbeLine): Record<string, number> {
  const records = new Records(line);
  const all = LITMUS_TESTS.map((litmus) => records.countsOf(litmus));
  const full = all.filter((counts) => totalOf(counts) >= LEAST_TRIALS);
  return {
    [`Litmus tests recorded ${LEAST_TRIALS} times or more`]: full.length,
    "Those that gave more than one outcome": full.filter((counts) => Object.keys(counts).length > 1).length,
    "Those where an ordinary run is known to differ": LITMUS_TESTS.filter((one) => isKnownToDiffer(one, line)).length,
    "Litmus tests recorded less often, or not at all": all.length - full.length,
    Trials: all.reduce((total, counts) => total + totalOf(counts), 0),
    "Outcomes seen, all of which search reaches": all.flatMap(Object.keys).length,
  };
}
