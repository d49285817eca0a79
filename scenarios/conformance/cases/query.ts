import * as p from "../../../fixtures/probe/probe.js";
import { madeUp } from "../harness/bytes.js";
import type { Play, Topic } from "../harness/run.js";

const appType = (index: number, visibility = "Public"): object => ({
  App: { entry_index: index, zome_index: 0, visibility },
});
const hashAt = (seq: number): p.Script => p.at(p.query(), seq, "signed_action", "hashed", "hash");
const range = (sequence_range: object, others?: object): object => ({ sequence_range, ...others });

// The actions 5 to 10, and then 11 to 13.
const STORED = [
  p.remove(p.update(p.create("a"), "b")),
  p.create("s", { type: "secret" }),
  p.deleteLink(p.createLink(p.me, p.me)),
];
const PENDING = [p.create("a"), p.create("m", { type: "memo" }), p.create("t", { type: "secret" })];

/** Each filter with three actions not yet committed, and again when they are. */
const filters =
  (named: Record<string, object>): Play =>
  async (t) => {
    const alice = await t.alone();
    await alice.run(STORED);
    const brief = (filter: object): p.Script =>
      p.each(p.query(filter), [p.at(p.item, "signed_action"), p.at(p.item, "entry")]);
    const reads = Object.fromEntries(Object.entries(named).map(([name, filter]) => [name, p.attempt(brief(filter))]));
    await t.ask(alice, { uncommitted: p.last(PENDING, reads), ...reads });
  };

export const query: Topic = {
  "the whole chain, with and without entries": filters({ without: {}, with: { include_entries: true } }),

  "in descending order": filters({
    all: { order_descending: true },
    some: range({ ActionSeqRange: [9, 12] }, { order_descending: true }),
  }),

  "by a range of numbers": filters({
    inside: range({ ActionSeqRange: [4, 6] }),
    single: range({ ActionSeqRange: [0, 0] }),
    "past the head": range({ ActionSeqRange: [10, 99] }),
    beyond: range({ ActionSeqRange: [50, 99] }),
    backwards: range({ ActionSeqRange: [6, 4] }),
  }),

  "by a range of hashes": filters({
    stored: range({ ActionHashRange: [hashAt(4), hashAt(7)] }),
    "to the head": range({ ActionHashRange: [hashAt(9), hashAt(13)] }),
    single: range({ ActionHashRange: [hashAt(5), hashAt(5)] }),
    descending: range({ ActionHashRange: [hashAt(4), hashAt(7)] }, { order_descending: true }),
  }),

  "by a range of hashes that is no range": filters({
    backwards: range({ ActionHashRange: [hashAt(7), hashAt(4)] }),
    "unknown start": range({ ActionHashRange: [madeUp("action"), hashAt(4)] }),
    "unknown end": range({ ActionHashRange: [hashAt(4), madeUp("action")] }),
  }),

  "by a last hash and a count": filters({
    none: range({ ActionHashTerminated: [hashAt(7), 0] }),
    two: range({ ActionHashTerminated: [hashAt(7), 2] }),
    "past genesis": range({ ActionHashTerminated: [hashAt(3), 50] }),
    "from the head": range({ ActionHashTerminated: [hashAt(13), 4] }),
    unknown: range({ ActionHashTerminated: [madeUp("action"), 2] }),
  }),

  "by action type": filters({
    one: { action_type: ["Create"] },
    several: { action_type: ["DeleteLink", "Dna", "Update"] },
    unused: { action_type: ["OpenChain"] },
    empty: { action_type: [] },
  }),

  "by entry type": filters({
    note: { entry_type: [appType(0)] },
    secret: { entry_type: [appType(1, "Private")], include_entries: true },
    "wrong visibility": { entry_type: [appType(1)] },
    system: { entry_type: ["AgentPubKey", "CapGrant", "CapClaim"] },
    empty: { entry_type: [] },
  }),

  "by entry hash": filters({
    one: { entry_hashes: [p.entryHash("a")] },
    several: { entry_hashes: [p.entryHash("b"), p.entryHash("t"), madeUp("entry")], include_entries: true },
    empty: { entry_hashes: [] },
  }),

  "by several filters at once": filters({
    "types and numbers": range({ ActionSeqRange: [5, 11] }, { action_type: ["Create"], entry_type: [appType(0)] }),
    "hashes and a type": range({ ActionHashRange: [hashAt(2), hashAt(12)] }, { action_type: ["Create"] }),
    "a count and a type": range({ ActionHashTerminated: [hashAt(11), 6] }, { entry_type: [appType(0)] }),
    contradictory: { action_type: ["CreateLink"], entry_type: [appType(0)] },
  }),
};
