import type { ProbeLine } from "../../fixtures/probe/probe.js";
import { casesOf } from "./cases/index.js";
import { knownAnswers, recordOf } from "./check.js";

/** The rows of the table in docs/reference/differences.md. */
export function countsOf(line: ProbeLine): Record<string, number> {
  const cases = casesOf(line).filter(({ topic }) => topic !== "sequences");
  const recorded = cases.filter((one) => recordOf(line, one));
  const differing = recorded.filter((one) => knownAnswers(line, one).length > 0);
  const batches = casesOf(line).filter(({ topic }) => topic === "sequences");
  const labels = batches.flatMap((batch) => Object.keys(recordOf(line, batch)?.notes ?? {}));
  return {
    "Cases that equal the record": recorded.length - differing.length,
    "Cases with a known difference": differing.length,
    "Generated sequences that equal the record": labels.filter((label) => label.startsWith("seed")).length,
  };
}
