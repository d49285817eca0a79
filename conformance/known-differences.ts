import type { ProbeLine } from "../fixtures/probe/probe.js";

export interface KnownDifference {
  /** As docs/differences.md names it, beside its reason. */
  title: string;
  /** Both, if absent. */
  line?: ProbeLine;
  /** By "topic: name", the labels of the answers that differ. The rest of such a case must still equal the record. */
  answers: Record<string, string[]>;
}

/** The tests also fail when one of these no longer differs. */
export const KNOWN_DIFFERENCES: KnownDifference[] = [
  {
    title: "An agent that is alone",
    line: "0.6",
    answers: { "activity: the activity of an agent alone": ["alice: local"] },
  },
  {
    title: "Malformed msgpack",
    answers: {
      "failures: host input that cannot be decoded": [
        "alice: wrong shape",
        "alice: missing field",
        "alice: no msgpack",
        "alice: short hash",
      ],
      "grants: a call's signature, nonce and expiry": ["no parameters"],
    },
  },
  {
    title: "A clone whose genesis fails",
    answers: { "clones: a clone whose genesis fails": ["cells", "the next", "chains after genesis"] },
  },
];
