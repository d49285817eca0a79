import type { Test } from "tape";
import type { ProbeLine } from "../../fixtures/probe/probe.js";
import { check } from "./check.js";
import { runCases, type Case } from "./harness/run.js";

/** One assertion a case: that it equals the record. */
export function assertCases(
  t: Test,
  cases: Case[],
  backend: "simulation" | "processes",
  line: ProbeLine,
): Promise<void> {
  return runCases(cases, {
    backend,
    line,
    // Several at once, where waits take real time.
    width: backend === "processes" ? 4 : 1,
    report(finished, outcome) {
      const name = `${finished.topic}: ${finished.name}`;
      const faults = check(line, finished, outcome);
      t.ok(faults.length === 0, name);
      for (const fault of faults) t.comment(fault);
    },
  });
}
