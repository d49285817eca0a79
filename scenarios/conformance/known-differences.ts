import type { ProbeLine } from "../../fixtures/probe/probe.js";

export interface KnownDifference {
  /** As docs/reference/differences.md names it, beside its reason. */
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
  { title: "An agent that is alone", line: "0.7", answers: { "dumps: a cell's full state": ["chain"] } },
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
  {
    title: "Requests that make Holochain panic",
    answers: {
      "clones: a clone is deleted, and its number is not used again": ["while enabled", "deleted again"],
      "clones: a clone that is not there": ["delete number", "delete role", "delete hash", "delete original"],
      "clones: a zome makes, disables, enables and deletes a clone": ["alice: delete while enabled"],
      "clones: a role that is only for cloning": ["installed"],
    },
  },
  {
    title: "Installing a cell again",
    line: "0.6",
    answers: {
      "apps: an app is uninstalled, and installed again with its key": [
        "bob: length",
        "bob: the old entry",
        "chains after genesis",
      ],
    },
  },
  {
    title: "An action inside an error",
    line: "0.6",
    answers: { "system-checks: an agent's key is updated and deleted": ["alice: update"] },
  },
  {
    title: "What a zero-arc node caches of links",
    answers: { "zero-arc: links are fetched from the network, and then cached": ["bob: after", "bob: stale"] },
  },
  {
    title: "A zero-arc node's writes",
    line: "0.6",
    answers: { "zero-arc: what a zero-arc node writes": ["alice: holds the write"] },
  },
  { title: "Agent info", answers: { "dumps: agent infos": ["shape"] } },
  {
    title: "`graft_records`",
    line: "0.6",
    answers: { "warrants: grafting cuts a chain back": ["grafted", "chains after genesis"] },
  },
];
