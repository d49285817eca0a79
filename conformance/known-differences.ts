import type { ProbeLine } from "../fixtures/probe/probe.js";

export interface KnownDifference {
  /** As docs/differences.md heads its reason. */
  title: string;
  /** Both, if absent. */
  line?: ProbeLine;
  /** By "topic: name", the labels of the answers that differ. The rest of such a case must still equal the record. */
  answers: Record<string, string[]>;
}

/** The tests also fail when one of these no longer differs. */
export const KNOWN_DIFFERENCES: KnownDifference[] = [];
