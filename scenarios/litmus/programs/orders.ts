import * as p from "../../../fixtures/probe/probe.js";
import type { Topic } from "../harness/litmus.js";
import type { Hash, Trial } from "../harness/trial.js";
import { hashesOf, hashOf, isSame } from "./parts.js";

const BY_HASH = "The query has no order, and walks an index that ends in a hash (holochain_data, action.rs).";
const AGES = ["the older", "the newer"];

const listed = (hash: p.Script, list: string): p.Script => hashesOf(p.find(p.getDetails(hash), list));
const actionOf = (entry: p.Script): p.Script => hashOf(p.at(p.get(entry), "signed_action"));

/** The name of the place at which the hash was written. */
const placeOf = (hash: Hash, written: Hash[], names = AGES): string =>
  names[written.findIndex((other) => isSame(other, hash))];

/** Gives the hashes of a record and of its three updates. */
function threeUpdates({ text }: Trial): p.Script {
  const updates = ["b", "c", "d"].map((label) => p.update(p.variable("original"), text(label)));
  return [p.set("original", p.create(text("a"))), ...updates];
}

export const orders: Topic = {
  "the last of three updates": {
    cast: ["alice"],
    outcomes: ["the oldest", "the middle one", "the newest"],
    async play(trial) {
      const [original, ...updates] = await trial.alice.run<Hash[]>(threeUpdates(trial));
      const last = await trial.alice.run(p.at(listed(original, "updates"), -1));
      return placeOf(last, updates, ["the oldest", "the middle one", "the newest"]);
    },
  },

  "the updates, read twice in one call": {
    cast: ["alice"],
    outcomes: ["the same order", "another order"],
    impossibleOn: { "0.7": { "another order": BY_HASH } },
    async play(trial) {
      const [original] = await trial.alice.run<Hash[]>(threeUpdates(trial));
      const updates = listed(original, "updates");
      return (await trial.alice.run(p.equal(updates, updates))) ? "the same order" : "another order";
    },
  },

  "the first update, as two synced agents see it": {
    cast: ["alice", "bob"],
    outcomes: ["the same", "another"],
    impossibleOn: { "0.7": { another: BY_HASH } },
    async play({ alice, bob, text, settle }) {
      const original = await alice.run(p.create(text("a")));
      await settle();
      await Promise.all([alice.run(p.update(original, text("b"))), bob.run(p.update(original, text("c")))]);
      await settle();
      const first = p.at(listed(original, "updates"), 0);
      return isSame(await alice.run(first), await bob.run(first)) ? "the same" : "another";
    },
  },

  "the first of two updates that are not committed yet": {
    cast: ["alice"],
    outcomes: AGES,
    impossibleOn: { "0.7": { "the newer": "A call's own writes are appended in order (dht_store/reads.rs)." } },
    async play({ alice, text }) {
      const original = await alice.run(p.create(text("a")));
      const updates = ["b", "c"].map((label) => p.update(original, text(label)));
      const [written, [first]] = await alice.run<Hash[][]>([updates, listed(original, "updates")]);
      return placeOf(first, written);
    },
  },

  "the first of a record's two deletes": {
    cast: ["alice"],
    outcomes: AGES,
    async play({ alice, text }) {
      const original = await alice.run(p.create(text("a")));
      const deletes = await alice.run<Hash[]>([p.remove(original), p.remove(original)]);
      return placeOf(await alice.run(p.at(listed(original, "deletes"), 0)), deletes);
    },
  },

  "which of two deletes an entry's details list": {
    cast: ["alice", "bob", "carol"],
    outcomes: ["alice's", "bob's", "both"],
    impossibleOn: { "0.6": { both: "Deletes are kept in a map by what they delete (query/entry_details.rs)." } },
    async play({ alice, bob, carol, text, settle }) {
      const original = await alice.run(p.create(text("a")));
      await settle();
      const deletes = await Promise.all([alice.run(p.remove(original)), bob.run(p.remove(original))]);
      await settle();
      const [first, second] = await carol.run<Hash[]>(listed(p.entryHash(text("a")), "deletes"));
      return second ? "both" : placeOf(first, deletes, ["alice's", "bob's"]);
    },
  },

  "the first of an entry's two creates": {
    cast: ["alice"],
    outcomes: AGES,
    async play({ alice, text }) {
      const creates = await alice.run<Hash[]>([p.create(text("a")), p.create(text("a"))]);
      return placeOf(await alice.run(p.at(listed(p.entryHash(text("a")), "actions"), 0)), creates);
    },
  },

  "which of a peer's two creates a get gives": {
    cast: ["alice", "bob"],
    outcomes: AGES,
    async play({ alice, bob, text, settle }) {
      const creates = [await alice.run(p.create(text("a"))), await alice.run(p.create(text("a")))];
      await settle();
      return placeOf(await bob.run(actionOf(p.entryHash(text("a")))), creates);
    },
  },

  "two gets of an entry with two creates": {
    cast: ["alice"],
    outcomes: ["the same action", "another action"],
    impossibleOn: { "0.7": { "another action": BY_HASH } },
    async play({ alice, text }) {
      await alice.run([p.create(text("a")), p.create(text("a"))]);
      const action = actionOf(p.entryHash(text("a")));
      return (await alice.run(p.equal(action, action))) ? "the same action" : "another action";
    },
  },

  "whose create a get gives, if one is the reader's": {
    cast: ["alice", "bob"],
    outcomes: ["the reader's"],
    impossible: { "the peer's": "The reader's own is looked for first (query/live_entry.rs, dht_store/reads.rs)." },
    async play({ alice, bob, text, settle }) {
      const creates = await Promise.all([alice.run(p.create(text("a"))), bob.run(p.create(text("a")))]);
      await settle();
      return placeOf(await bob.run(actionOf(p.entryHash(text("a")))), creates, ["the peer's", "the reader's"]);
    },
  },

  "the first of two links, however they arrive": {
    cast: ["alice", "bob"],
    outcomes: ["the older"],
    impossible: { "the newer": "Links are sorted by their time (query/link.rs, dht_store/reads.rs)." },
    async play({ alice, bob, base, settle }) {
      const links = [await alice.run(p.createLink(base, base)), await bob.run(p.createLink(base, base))];
      await settle();
      return placeOf(await bob.run(p.at(p.getLinks(base), 0, "create_link_hash")), links);
    },
  },

  "the first of two links in their details": {
    cast: ["alice"],
    outcomes: AGES,
    impossibleOn: { "0.6": { "the newer": "They are sorted by their time (query/link_details.rs)." } },
    async play({ alice, base }) {
      const links = await alice.run<Hash[]>([p.createLink(base, base), p.createLink(base, base)]);
      return placeOf(await alice.run(hashOf(p.at(p.getLinkDetails(base), 0, 0))), links);
    },
  },

  "an action's receipts, read twice in one call": {
    cast: ["alice", "bob"],
    outcomes: ["the same order", "another order"],
    async play({ alice, text, settle, pause }) {
      const action_hash = await alice.run(p.create(text("a")));
      await settle();
      await pause(300);
      const types = p.each(p.host("get_validation_receipts", { action_hash }), p.at(p.item, "op_type"));
      return (await alice.run(p.equal(types, types))) ? "the same order" : "another order";
    },
  },
};
