import * as p from "../../../fixtures/probe/probe.js";
import { madeUp } from "../harness/bytes.js";
import type { Topic } from "../harness/run.js";
import { liveEntry } from "./defined-reads.js";

const first = p.variable("first");
const reads = (action: p.Script, entry: p.Script): p.Script => ({
  byAction: p.get(action),
  byEntry: p.get(entry),
  detailsByAction: p.getDetails(action),
  detailsByEntry: p.getDetails(entry),
});

/** One agent, so nothing is asked of the network. */
export const entries: Topic = {
  async "a create, read in its own call and after it"(t) {
    const alice = await t.alone();
    await t.ask(alice, { during: p.last(p.set("first", p.create("a")), reads(first, p.entryHash("a"))) });
    const action = await alice.run(p.chainHead);
    await t.settle();
    await t.ask(alice, { after: reads(action, p.entryHash("a")) });
  },

  async "a text of several lines is kept whole"(t) {
    const text = "one\ntwo\r\n\n    at three";
    await t.ask(await t.alone(), { answer: text, record: p.get(p.create(text)) });
  },

  async "a private create, read in its own call and after it"(t) {
    const alice = await t.alone();
    const write = p.set("first", p.create("a", { type: "secret" }));
    await t.ask(alice, { during: p.last(write, reads(first, p.entryHash("a"))) });
    const action = await alice.run(p.chainHead);
    await t.settle();
    await t.ask(alice, { after: reads(action, p.entryHash("a")), local: p.get(p.entryHash("a"), "Local") });
  },

  async "an update in the call that made the original"(t) {
    const write = [p.set("first", p.create("a")), p.set("second", p.update(first, "b"))];
    const both = [reads(first, p.entryHash("a")), reads(p.variable("second"), p.entryHash("b"))];
    await t.ask(await t.alone(), { during: p.last(write, both) });
  },

  async "a delete in the call that made the original"(t) {
    const write = [p.set("first", p.create("a")), p.set("delete", p.remove(first))];
    await t.ask(await t.alone(), {
      during: p.last(write, [reads(first, p.entryHash("a")), p.get(p.variable("delete"))]),
    });
  },

  async "a stored record with an update and a delete not yet committed"(t) {
    const alice = await t.alone();
    const action = await alice.run(p.create("a"));
    await t.settle();
    const read = reads(action, p.entryHash("a"));
    await t.ask(alice, { during: [p.update(action, "b"), read, p.remove(action), read] });
  },

  async "a private entry updated and deleted"(t) {
    const alice = await t.alone();
    const action = await alice.run(p.create("a", { type: "secret" }));
    const update = await alice.run(p.update(action, "b"));
    await t.settle();
    await t.ask(alice, { original: reads(action, p.entryHash("a")), update: reads(update, p.entryHash("b")) });
    await alice.run(p.remove(action));
    await t.settle();
    await t.ask(alice, { deleted: reads(action, p.entryHash("a")) });
  },

  async "one content created twice, then deleted once and twice"(t) {
    const alice = await t.alone();
    const actions = await alice.run<Uint8Array[]>([p.create("a"), p.create("a")]);
    const read = [liveEntry(p.entryHash("a")), p.getDetails(p.entryHash("a"))];
    await t.settle();
    await t.ask(alice, { "both live": read });
    for (const [index, action] of actions.entries()) {
      await alice.run(p.remove(action));
      await t.settle();
      await t.ask(alice, { [`${index + 1} deleted`]: read });
    }
  },

  async "a dead entry lives again when it is created anew"(t) {
    const alice = await t.alone();
    await alice.run(p.remove(p.create("a")));
    await alice.run(p.create("a"));
    await t.settle();
    await t.ask(alice, { entry: p.get(p.entryHash("a")), details: p.getDetails(p.entryHash("a")) });
  },

  async "one content as a public and as a private entry"(t) {
    const alice = await t.alone();
    const [secret, note] = await alice.run<Uint8Array[]>([p.create("a", { type: "secret" }), p.create("a")]);
    await t.settle();
    await t.ask(alice, {
      secret: p.get(secret),
      note: p.get(note),
      entry: [liveEntry(p.entryHash("a")), p.getDetails(p.entryHash("a"))],
    });
  },

  async "an update to the same content"(t) {
    const alice = await t.alone();
    const update = await alice.run(p.update(p.create("a"), "a"));
    await t.settle();
    await t.ask(alice, {
      update: p.getDetails(update),
      entry: [liveEntry(p.entryHash("a")), p.getDetails(p.entryHash("a"))],
    });
  },

  async "hashes of nothing"(t) {
    await t.ask(await t.alone(), {
      network: reads(madeUp("action"), madeUp("entry")),
      local: [p.get(madeUp("action"), "Local"), p.getDetails(madeUp("entry"), "Local")],
      "no inputs": [p.host("get", []), p.host("get_details", [])],
    });
  },

  async "several gets in one host call keep their order"(t) {
    const inputs = [p.entryHash("b"), madeUp("entry"), first, p.entryHash("b")];
    const wire = inputs.map((hash) => ({ any_dht_hash: hash, get_options: p.getOptions() }));
    const write = [p.set("first", p.create("a")), p.create("b")];
    await t.ask(await t.alone(), { both: p.last(write, [p.host("get", wire), p.host("get_details", wire)]) });
  },

  async "updates and deletes of what has no entry, or is not there"(t) {
    const alice = await t.alone();
    const link = await alice.run(p.createLink(p.me, p.me));
    const removal = await alice.run(p.remove(p.create("a")));
    const targets = { "a link": link, "a delete": removal, nothing: madeUp("action") };
    for (const [name, hash] of Object.entries(targets)) {
      await t.ask(alice, { [`update ${name}`]: p.update(hash, "b"), [`delete ${name}`]: p.remove(hash) });
    }
  },

  async "a deleted record can be deleted again, and updated"(t) {
    const alice = await t.alone();
    const action = await alice.run(p.create("a"));
    await t.ask(alice, { delete: p.remove(action), again: p.remove(action), update: p.update(action, "b") });
    await t.settle();
    await t.ask(alice, { details: p.getDetails(action) });
  },

  async "the records of genesis and init"(t) {
    const alice = await t.alone();
    await alice.authorise();
    await t.settle();
    await t.ask(alice, {
      content: p.each(p.query(), p.find(p.item, "content")),
      "by action": p.each(p.query(), p.get(p.at(p.item, "signed_action", "hashed", "hash"))),
      "by key": [p.get(p.me), p.getDetails(p.me)],
    });
  },

  async "the fields of every kind of action"(t) {
    const writes = [
      p.update(p.set("first", p.create("a")), "b"),
      p.remove(first),
      p.deleteLink(p.createLink(p.me, first)),
    ];
    const written = p.query({ sequence_range: { ActionSeqRange: [5, 99] } });
    await t.ask(await t.alone(), { content: p.last(writes, p.each(written, p.find(p.item, "content"))) });
  },

  async "an entry need not be msgpack, or have any bytes"(t) {
    const stored = (entry: p.Script): p.Script => p.get(p.createEntry({ entry_type: "App", entry }));
    await t.ask(await t.alone(), { empty: stored(p.bytes(0)), invalid: stored(p.bytes(3, 0xc1)) });
  },

  async "a call that fails leaves nothing"(t) {
    const alice = await t.alone();
    await t.ask(alice, {
      failure: [p.create("a"), p.createLink(p.me, p.me), p.fail("on purpose")],
      afterwards: [p.get(p.entryHash("a")), p.getLinks(p.me), p.host("agent_info")],
    });
  },
};
