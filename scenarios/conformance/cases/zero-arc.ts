import * as p from "../../../fixtures/probe/probe.js";
import type { Agent } from "../harness/agent.js";
import { madeUp } from "../harness/bytes.js";
import type { Topic } from "../harness/run.js";
import type { Trial } from "../harness/trial.js";

const BASE = madeUp("entry");

/** Alice holds everything, and Bob nothing. Without Carol to gossip with, Alice's arc would stay empty too. */
async function holderAndLeech(t: Trial): Promise<Agent[]> {
  const agents = [await t.alone(), await t.alone({ host: await t.sharedHost("empty") }), await t.alone()];
  await t.meet(agents, [agents[0], agents[2]]);
  for (const agent of agents) await agent.authorise();
  await atHolder(t);
  return agents;
}

const atHolder = (t: Trial): Promise<void> => t.settle([t.agents[0], t.agents[2]]);

export const zeroArc: Topic = {
  async "a record is fetched from the network, and then cached"(t) {
    const [alice, bob] = await holderAndLeech(t);
    const action = await alice.run(p.create("a"));
    await atHolder(t);
    const local = [p.get(action, "Local"), p.get(p.entryHash("a"), "Local")];
    await t.ask(bob, {
      before: local,
      "by action": p.get(action),
      between: local,
      "by entry": p.get(p.entryHash("a")),
      after: local,
    });
  },

  async "details are fetched from the network"(t) {
    const [alice, bob] = await holderAndLeech(t);
    const action = await alice.run(p.create("a"));
    const [update, secret] = await alice.run<Uint8Array[]>([
      p.update(action, "b"),
      p.create("s", { type: "secret" }),
      p.remove(action),
    ]);
    await atHolder(t);
    await t.ask(bob, {
      record: p.getDetails(action),
      entry: p.getDetails(p.entryHash("a")),
      get: [p.get(action), p.get(p.entryHash("a")), p.get(update)],
      private: [p.get(secret), p.get(p.entryHash("s"))],
      nothing: [p.get(madeUp("action")), p.getDetails(madeUp("entry"))],
    });
  },

  async "a cached record that is deleted afterwards"(t) {
    const [alice, bob] = await holderAndLeech(t);
    const action = await alice.run(p.create("a"));
    await atHolder(t);
    const both = [p.get(action), p.get(p.entryHash("a"))];
    await bob.run(both);
    await alice.run(p.remove(action));
    await atHolder(t);
    await t.ask(bob, { get: both, details: [p.getDetails(action), p.getDetails(p.entryHash("a"))], "get again": both });
  },

  async "links are fetched from the network, and then cached"(t) {
    const [alice, bob] = await holderAndLeech(t);
    const [first] = await alice.run<Uint8Array[]>(["a", "b"].map((tag) => p.createLink(BASE, BASE, { tag })));
    await atHolder(t);
    const local = p.getLinks(BASE, {}, "Local");
    await t.ask(bob, {
      before: local,
      count: p.countLinks(BASE),
      filtered: p.getLinks(BASE, { tag_prefix: "a" }),
      after: local,
    });
    await alice.run(p.deleteLink(first));
    await atHolder(t);
    await t.ask(bob, { stale: local, fresh: p.getLinks(BASE), details: p.getLinkDetails(BASE) });
  },

  async "what else a fetched record makes known"(t) {
    const [alice, bob] = await holderAndLeech(t);
    const [action, link] = await alice.run<Uint8Array[]>([p.create("a"), p.createLink(BASE, BASE)]);
    await atHolder(t);
    await bob.run([p.get(action), p.get(link)]);
    const [update, removal] = await alice.run<Uint8Array[]>([p.update(action, "b"), p.remove(action)]);
    await atHolder(t);
    await t.ask(bob, {
      entry: p.getDetails(p.entryHash("a"), "Local"),
      links: p.getLinks(BASE, {}, "Local"),
      updated: p.last(p.get(update), p.getDetails(action, "Local")),
      deleted: p.last(p.get(removal), p.get(action, "Local")),
    });
  },

  async "it reads its own writes"(t) {
    const [, bob] = await holderAndLeech(t);
    const [action] = await bob.run<Uint8Array[]>([p.create("a"), p.createLink(BASE, BASE)]);
    await t.ask(bob, {
      record: p.get(action, "Local"),
      links: p.getLinks(BASE, {}, "Local"),
      count: p.countLinks(BASE),
    });
  },

  async "an update or delete needs its original in the cache"(t) {
    const [alice, bob] = await holderAndLeech(t);
    const [action, link] = await alice.run<Uint8Array[]>([p.create("a"), p.createLink(BASE, BASE)]);
    await atHolder(t);
    await t.ask(bob, {
      update: p.update(action, "b"),
      delete: p.remove(action),
      "after a get": p.last(p.get(action), p.update(action, "b")),
      "a link, locally": p.deleteLink(link, "Local"),
      "a link": p.deleteLink(link),
    });
  },

  async "must_get and validate ask the network"(t) {
    const [alice, bob] = await holderAndLeech(t);
    const [first, second, third] = await alice.run<Uint8Array[]>(
      ["a", "b", "c", "d"].map((content) => p.create(content)),
    );
    await atHolder(t);
    await t.ask(bob, {
      action: [p.host("must_get_action", first), p.get(first, "Local")],
      record: p.host("must_get_valid_record", second),
      entry: p.host("must_get_entry", p.entryHash("d")),
      validate: p.create(p.validatedBy(p.last(p.host("must_get_valid_record", third), "Valid"))),
      nothing: p.host("must_get_action", madeUp("action")),
    });
  },

  async "activity is fetched from the network"(t) {
    const [alice, bob] = await holderAndLeech(t);
    const top = await alice.run(p.create("a"));
    await atHolder(t);
    await t.ask(bob, {
      local: p.getActivity(alice.key, {}, "Full", "Local"),
      full: p.getActivity(alice.key),
      status: p.getActivity(alice.key, {}, "Status"),
      must_get: p.mustGetActivity(alice.key, top, { Take: 3 }),
      "must_get nothing": p.mustGetActivity(alice.key, madeUp("action")),
    });
  },

  async "what a zero-arc node writes"(t) {
    const [alice, bob] = await holderAndLeech(t);
    const action = await bob.run(p.create("a"));
    const held = (hash: p.Script): p.Script => p.when(p.getDetails(hash, "Local"), true, false);
    await t.eventually("Bob's genesis", () => alice.run<boolean>(held(bob.key)));
    // Long enough for Holochain to publish it three times more.
    for (let round = 0; round < 5; round++) await t.linger(20);
    await t.ask(alice, { "holds the write": held(action) });
  },

  async "with no authority at all"(t) {
    const alice = await t.alone({ host: await t.sharedHost("empty") });
    const [action] = await alice.run<Uint8Array[]>([p.create("a"), p.createLink(BASE, BASE)]);
    await t.ask(alice, {
      own: [p.get(action), p.getDetails(p.entryHash("a")), p.getLinks(BASE)],
      nothing: p.get(madeUp("action")),
      count: p.countLinks(BASE),
      activity: p.getActivity(p.me),
      must_get: p.host("must_get_action", madeUp("action")),
    });
  },
};
