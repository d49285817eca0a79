import * as p from "../../../fixtures/probe/probe.js";
import { madeUp } from "../harness/bytes.js";
import type { Topic } from "../harness/run.js";
import { unordered } from "../records/normalise.js";

const WRITES = [
  p.create("a"),
  p.create("s", { type: "secret" }),
  p.createLink(p.me, p.me),
  p.create("c", { type: "cached" }),
];

export const activity: Topic = {
  async "a peer's activity in full and as a status"(t) {
    const [alice, bob] = await t.together(2);
    await alice.run(WRITES);
    await t.settle();
    for (const agent of [alice, bob]) {
      await t.ask(agent, {
        full: p.getActivity(alice.key),
        status: p.getActivity(alice.key, {}, "Status"),
        local: p.getActivity(alice.key, {}, "Full", "Local"),
      });
    }
  },

  async "activity under each filter"(t) {
    const [alice, bob] = await t.together(2);
    const [first, , third] = await alice.run<Uint8Array[]>(WRITES);
    await t.settle();
    const filters = {
      numbers: { sequence_range: { ActionSeqRange: [3, 6] } },
      hashes: { sequence_range: { ActionHashRange: [first, third] } },
      count: { sequence_range: { ActionHashTerminated: [third, 1] } },
      "action type": { action_type: ["CreateLink", "Dna"] },
      "entry type": { entry_type: ["CapGrant"] },
      "entry hash": { entry_hashes: [p.entryHash("a")] },
      descending: { order_descending: true },
      "nothing matches": { action_type: ["Delete"] },
    };
    for (const [name, filter] of Object.entries(filters))
      await t.ask(bob, { [name]: p.getActivity(alice.key, filter) });
  },

  async "the activity of a stranger"(t) {
    const [alice] = await t.together(2);
    await t.ask(alice, { full: p.getActivity(madeUp("agent")), status: p.getActivity(madeUp("agent"), {}, "Status") });
  },

  async "one's own activity with writes not yet committed"(t) {
    const [alice] = await t.together(2);
    await t.ask(alice, { during: p.last(WRITES, p.getActivity(p.me)) });
  },

  async "the activity of an agent alone"(t) {
    const alice = await t.alone();
    await alice.run(WRITES);
    await t.settle();
    await t.ask(alice, { network: p.getActivity(p.me), local: p.getActivity(p.me, {}, "Full", "Local") });
  },

  async "must_get_agent_activity under each limit"(t) {
    const [alice, bob] = await t.together(2);
    const [first, second, , top] = await alice.run<Uint8Array[]>(WRITES);
    await t.settle();
    const time = p.find(p.get(second), "timestamp");
    const limits = {
      genesis: "ToGenesis",
      two: { Take: 2 },
      "more than there are": { Take: 50 },
      hash: { UntilHash: t.line === "0.6" ? [first] : first },
      "the top itself": { UntilHash: t.line === "0.6" ? [top] : top },
      time: { UntilTimestamp: time },
      "just after a time": { UntilTimestamp: p.add(time, 1) },
      "before genesis": { UntilTimestamp: 0 },
    };
    for (const [name, limit] of Object.entries(limits))
      await t.ask(bob, { [name]: p.mustGetActivity(alice.key, top, limit) });
    if (t.line === "0.7") return;
    await t.ask(bob, {
      "two hashes": p.mustGetActivity(alice.key, top, { UntilHash: [first, second] }),
      several: p.mustGetActivity(alice.key, top, { Multiple: [2, [first], time] }),
    });
  },

  async "must_get_agent_activity of a range that is not there"(t) {
    const [alice, bob] = await t.together(2);
    const [first, , , top] = await alice.run<Uint8Array[]>(WRITES);
    await t.settle();
    const until = (hash: Uint8Array): object => ({ UntilHash: t.line === "0.6" ? [hash] : hash });
    await t.ask(bob, {
      "unknown top": p.mustGetActivity(alice.key, madeUp("action")),
      "another's top": p.mustGetActivity(bob.key, top),
      "take none": p.mustGetActivity(alice.key, top, { Take: 0 }),
      "until an unknown hash": p.mustGetActivity(alice.key, first, until(madeUp("action"))),
      "until a later hash": p.mustGetActivity(alice.key, first, until(top)),
      "until a later time": p.mustGetActivity(alice.key, first, { UntilTimestamp: 3e15 }),
    });
  },

  async "must_get_agent_activity with cached entries"(t) {
    const [alice, bob] = await t.together(2);
    const [, , , top] = await alice.run<Uint8Array[]>(WRITES);
    await t.settle();
    for (const agent of [alice, bob])
      await t.ask(agent, { cached: p.mustGetActivity(alice.key, top, { Take: 4 }, true) });
  },

  async "must_get_agent_activity from a top not yet committed"(t) {
    const [alice] = await t.together(2);
    const reads = [p.mustGetActivity(p.me, p.chainHead), p.mustGetActivity(p.me, p.chainHead, { Take: 2 })];
    await t.ask(alice, { during: p.last(WRITES, reads) });
  },

  async "validation receipts from two peers"(t) {
    const [alice, bob] = await t.together(3);
    const [note, memo] = await alice.run<Uint8Array[]>([p.create("a"), p.create("m", { type: "memo" })]);
    type Receipts = { op_type: string; receipts: unknown[] }[];
    const receipts = (action: Uint8Array, count: number): Promise<Receipts> =>
      t.eventually("the receipts", async () => {
        const sets = await alice.run<Receipts>(p.host("get_validation_receipts", { action_hash: action }));
        return sets.length === 3 && sets.every((set) => set.receipts.length >= count) && sets;
      });
    const byType = (sets: Receipts): Receipts => sets.toSorted((a, b) => (a.op_type < b.op_type ? -1 : 1));
    await t.note(
      "of a note",
      byType(await receipts(note, 2)).map((set) => ({ ...set, receipts: unordered(set.receipts) })),
    );
    await t.note(
      "of a memo",
      byType(await receipts(memo, 1)).map((set) => ({ ...set, receipts: "one or two" })),
    );
    await t.ask(bob, { "not the author": p.host("get_validation_receipts", { action_hash: note }) });
  },

  async "validation receipts when there are none"(t) {
    const alice = await t.alone();
    const action = await alice.run(p.create("a"));
    await t.settle();
    await t.ask(alice, {
      alone: p.host("get_validation_receipts", { action_hash: action }),
      uncommitted: p.host("get_validation_receipts", { action_hash: p.create("b") }),
      unknown: p.host("get_validation_receipts", { action_hash: madeUp("action") }),
    });
  },
};
