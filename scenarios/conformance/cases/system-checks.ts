import * as p from "../../../fixtures/probe/probe.js";
import { filled, madeUp } from "../harness/bytes.js";
import type { Topic } from "../harness/run.js";

const sized = (length: number): p.Script => ({ entry_type: "App", entry: p.bytes(length, 0xc1) });
const located = (index: number, visibility: string, entry: p.Script = p.appEntry("a")): p.Script =>
  p.host("create", {
    entry_location: { App: { zome_index: 0, entry_def_index: index } },
    entry_visibility: visibility,
    entry,
    chain_top_ordering: "Strict",
  });
const close = (new_target: p.Script = null): p.Script => p.host("close_chain", { new_target });
const content = (action: p.Script): p.Script => p.find(p.get(action), "content");

export const systemChecks: Topic = {
  async "the largest tag"(t) {
    const link = (length: number): p.Script => p.createLink(p.me, p.me, { tag: p.bytes(length) });
    await t.ask(await t.alone(), { 1000: link(1000), 1001: link(1001) });
  },

  async "the largest entry"(t) {
    await t.ask(await t.alone(), {
      "4,000,000": p.last(p.createEntry(sized(4_000_000)), p.fail("taken, and rolled back")),
      "4,000,001": p.createEntry(sized(4_000_001)),
      "a grant": p.grant(t.line, { tag: "t".repeat(4_000_001) }),
    });
  },

  async "a large entry reaches a peer"(t) {
    const [alice, bob] = await t.together(2);
    const action = await alice.run(p.createEntry(sized(1_000_000)));
    await t.settle();
    await t.ask(bob, { record: p.get(action) });
  },

  async "an entry type that the zome does not have"(t) {
    await t.ask(await t.alone(), { index: located(9, "Public"), zome: p.create("a", { zomeIndex: 7 }) });
  },

  async "a link type that the zome does not have"(t) {
    await t.ask(await t.alone(), {
      type: p.createLink(p.me, p.me, { type: 9 }),
      zome: p.createLink(p.me, p.me, { zomeIndex: 7 }),
    });
  },

  async "an entry with the wrong visibility"(t) {
    await t.ask(await t.alone(), {
      "public as private": located(0, "Private"),
      "private as public": located(1, "Public"),
    });
  },

  async "an entry of another kind than its type"(t) {
    const alice = await t.alone();
    const update = (original: p.Script, entry: p.Script): p.Script =>
      p.host("update", { original_action_address: original, entry, chain_top_ordering: "Strict" });
    await t.ask(alice, {
      "a grant as a note": located(0, "Public", p.grantEntry(t.line, {})),
      "a key as a note": located(0, "Public", { entry_type: "Agent", entry: p.me }),
      "a note as a grant": p.createPrivate("CapGrant", p.appEntry("a")),
      "a grant as a claim": p.createPrivate("CapClaim", p.grantEntry(t.line, {})),
      "a note updated to a grant": update(p.create("a"), p.grantEntry(t.line, {})),
    });
  },

  async "an agent's key is updated and deleted"(t) {
    const alice = await t.alone();
    const keyAction = p.at(p.query(), 2, "signed_action", "hashed", "hash");
    const entry = { entry_type: "Agent", entry: madeUp("agent") };
    await t.ask(alice, {
      update: p.host("update", { original_action_address: keyAction, entry, chain_top_ordering: "Strict" }),
      delete: p.remove(keyAction),
      afterwards: p.create("a"),
    });
  },

  async "closing a chain"(t) {
    const [alice, bob] = await t.together(2);
    await t.ask(alice, { "to a DNA": content(close({ Dna: madeUp("dna") })) });
    await t.ask(bob, { "to nothing": content(close()) });
    await t.settle();
    await t.ask(bob, { activity: p.getActivity(alice.key, {}, "Status") });
  },

  async "closing a chain towards another agent"(t) {
    const alice = await t.alone();
    const key = await alice.admin.request("generate_agent_pub_key");
    await t.ask(alice, {
      "an unknown key": close({ Agent: madeUp("agent") }),
      "a key of this conductor": content(close({ Agent: key })),
    });
  },

  async "writing after the close"(t) {
    await t.ask(await t.alone(), {
      "in the same call": [close(), p.create("a")],
      "the close": close(),
      later: p.create("b"),
      reading: p.me,
    });
  },

  async "opening a chain"(t) {
    const open = (prev_target: p.Script): p.Script =>
      content(p.host("open_chain", { prev_target, close_hash: madeUp("action") }));
    await t.ask(await t.alone(), {
      "from a DNA": open({ Dna: madeUp("dna") }),
      "from an agent": open({ Agent: madeUp("agent") }),
    });
  },

  async "a hash whose location bytes are wrong"(t) {
    const wrong = Uint8Array.of(132, 33, 36, ...filled(36, 1));
    await t.ask(await t.alone(), { get: p.get(wrong), links: p.last(p.createLink(wrong, wrong), p.getLinks(wrong)) });
  },
};
