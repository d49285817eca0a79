import type { ProbeLine } from "../../fixtures/probe/probe.js";
import { titleOf, type Litmus } from "./harness/litmus.js";

const BOTH: ProbeLine[] = ["0.6", "0.7"];

/**
 * The tests in which the default schedule gives what Holochain seldom or never did, under the titles that
 * docs/reference/differences.md gives the reasons for. Search must still reach all that Holochain did.
 */
export const KNOWN_DIFFERENCES: Record<string, Record<string, ProbeLine[]>> = {
  "What comes before the test's next call": {
    "reads: a get straight after a peer's write": ["0.6"],
    "reads: which of two reads in one call see a link": ["0.6"],
    "reads: get and get_details of a record in limbo": ["0.7"],
    "publishing: the first sight of a link and its target": ["0.7"],
    "publishing: the first sight of a question and of a third agent's answer": ["0.6"],
    "validation: an update of a peer's new record": ["0.6"],
    "validation: the first sight of a record and of one that it needs to be valid": ["0.6"],
    "callbacks: which commit, of a write that post_commit calls and the client's next": BOTH,
  },
};

export function isKnownToDiffer(litmus: Litmus, line: ProbeLine): boolean {
  return Object.values(KNOWN_DIFFERENCES).some((tests) => tests[titleOf(litmus)]?.includes(line));
}
