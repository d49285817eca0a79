import * as p from "../../../fixtures/probe/probe.js";
import type { Topic } from "../harness/litmus.js";
import type { Hash } from "../harness/trial.js";
import { firstSight, SPREAD_MS, whichOf } from "./parts.js";

const OP_BY_OP = "Publishing sends hashes in no order, and each op is fetched by itself (kitsune2, core_fetch.rs).";

/** In 0.7 `get` also finds what is still in limbo. */
const stored = (hash: p.Script): p.Script => p.getDetails(hash);
const hasLinks = (base: p.Script): p.Script => p.at(p.getLinks(base), 0);

/** Either of two things can be seen without the other. */
const inAnyOrder = (one: string, other: string): { outcomes: string[]; rare: Record<string, string> } => ({
  outcomes: [`${one} alone`, `${other} alone`, "both"],
  rare: { [`${one} alone`]: OP_BY_OP, [`${other} alone`]: OP_BY_OP, both: "Both may be integrated between two looks." },
});

export const publishing: Topic = {
  "the first sight of one commit's two records": {
    cast: ["alice", "bob"],
    ...inAnyOrder("the later", "the earlier"),
    async play(trial) {
      const [earlier, later] = await trial.alice.run<Hash[]>(["a", "b"].map((label) => p.create(trial.text(label))));
      return firstSight(trial, trial.bob, { "the later": stored(later), "the earlier": stored(earlier) });
    },
  },

  "the first sight of two commits": {
    cast: ["alice", "bob"],
    ...inAnyOrder("the later", "the earlier"),
    async play(trial) {
      const earlier = await trial.alice.run(p.create(trial.text("a")));
      const later = await trial.alice.run(p.create(trial.text("b")));
      return firstSight(trial, trial.bob, { "the later": stored(later), "the earlier": stored(earlier) });
    },
  },

  "the first sight of a link and its target": {
    cast: ["alice", "bob"],
    ...inAnyOrder("the link", "the target"),
    async play(trial) {
      const { alice, bob, base, text } = trial;
      const [target] = await alice.run<Hash[]>([p.set("a", p.create(text("a"))), p.createLink(base, p.variable("a"))]);
      return firstSight(trial, bob, { "the link": hasLinks(base), "the target": p.get(target) });
    },
  },

  "the first sight of a record, by entry and by action": {
    cast: ["alice", "bob"],
    ...inAnyOrder("the entry", "the action"),
    async play(trial) {
      const { alice, bob, text } = trial;
      const action = await alice.run(p.create(text("a")));
      return firstSight(trial, bob, { "the entry": p.get(p.entryHash(text("a"))), "the action": stored(action) });
    },
  },

  "the first sight of a record and of its place in the activity": {
    cast: ["alice", "bob"],
    ...inAnyOrder("the activity", "the record"),
    async play(trial) {
      const { alice, bob, text } = trial;
      const action = await alice.run(p.create(text("a")));
      const newest = p.at(p.getActivity(alice.key, {}, "Full", "Local"), "valid_activity", -1, 1);
      return firstSight(trial, bob, { "the activity": p.equal(newest, action), "the record": stored(action) });
    },
  },

  "the first sight of an update and its original": {
    cast: ["alice", "bob"],
    ...inAnyOrder("the update", "the original"),
    async play(trial) {
      const { alice, bob, text } = trial;
      const script = [p.set("a", p.create(text("a"))), p.update(p.variable("a"), text("b"))];
      const [original, update] = await alice.run<Hash[]>(script);
      return firstSight(trial, bob, { "the update": stored(update), "the original": stored(original) });
    },
  },

  "the links of a base, while one commit replaces one by another": {
    cast: ["alice", "bob"],
    outcomes: ["none", "two", "only ever one"],
    rare: { none: OP_BY_OP, two: OP_BY_OP },
    async play({ alice, bob, base, settle, until }) {
      const old = await alice.run(p.createLink(base, base));
      await settle();
      await alice.run([p.deleteLink(old), p.createLink(base, base)]);
      const isOld = p.equal(p.each(p.set("links", p.getLinks(base)), p.at(p.item, "create_link_hash")), [old]);
      const [count] = await until(() => bob.run<[number]>(p.when(isOld, null, [p.length(p.variable("links"))])));
      return ["none", "only ever one", "two"][count];
    },
  },

  "the first sight of a question and of a third agent's answer": {
    cast: ["alice", "bob", "carol"],
    ...inAnyOrder("the answer", "the question"),
    async play(trial) {
      const { alice, bob, carol, text } = trial;
      const question = await alice.run(p.create(text("question")));
      const answer = await bob.run(p.create([text("answer"), question]));
      return firstSight(trial, carol, { "the answer": stored(answer), "the question": stored(question) });
    },
  },

  "which of two peers has a record": {
    cast: ["alice", "bob", "carol"],
    outcomes: ["neither", "bob alone", "carol alone", "both"],
    rare: { "bob alone": OP_BY_OP, "carol alone": OP_BY_OP, both: OP_BY_OP },
    async play({ alice, bob, carol, text, dawdle }) {
      const read = stored(await alice.run(p.create(text("a"))));
      await dawdle(SPREAD_MS);
      const [atBob, atCarol] = await Promise.all([bob.run(read), carol.run(read)]);
      return whichOf({ bob: atBob, carol: atCarol });
    },
  },

  "how many of a record's ops have a receipt": {
    cast: ["alice", "bob"],
    outcomes: ["none", "some", "all"],
    rare: { some: OP_BY_OP, all: OP_BY_OP },
    async play({ alice, text, dawdle }) {
      const action_hash = await alice.run(p.create(text("a")));
      await dawdle(2 * SPREAD_MS);
      const sets = await alice.run<{ receipts: unknown[] }[]>(p.host("get_validation_receipts", { action_hash }));
      return ["none", "some", "some", "all"][sets.filter(({ receipts }) => receipts.length > 0).length];
    },
  },
};
