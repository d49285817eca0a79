import * as p from "../../../fixtures/probe/probe.js";
import type { Topic } from "../harness/run.js";
import type { Trial } from "../harness/trial.js";
import { unordered } from "../records/normalise.js";
import { entryDetails, liveEntry } from "./defined-reads.js";

async function everyoneReads(t: Trial, hashes: Record<string, p.Script>): Promise<void> {
  await t.settle();
  const reads = Object.entries(hashes).map(([name, hash]) => [name, [p.get(hash), p.getDetails(hash)]]);
  for (const agent of t.agents) await t.ask(agent, Object.fromEntries(reads));
}

async function everyoneReadsContested(t: Trial, label: string, entry: p.Script): Promise<void> {
  await t.settle();
  for (const agent of t.agents) await t.ask(agent, { [label]: [liveEntry(entry), entryDetails(entry)] });
}

export const dht: Topic = {
  async "a peer reads a public create"(t) {
    const [alice, bob] = await t.together(2);
    const action = await alice.run(p.create({ text: "a" }));
    await everyoneReads(t, { action, entry: p.entryHash({ text: "a" }) });
    await t.ask(bob, { local: [p.get(action, "Local"), p.getDetails(action, "Local")] });
  },

  async "a private entry stays with its author"(t) {
    const [alice] = await t.together(2);
    const action = await alice.run(p.create("a", { type: "secret" }));
    const update = await alice.run(p.update(action, "b"));
    await everyoneReads(t, { action, update, entry: p.entryHash("a"), "new entry": p.entryHash("b") });
  },

  async "a private entry is hidden from another agent on the same conductor"(t) {
    const [alice] = await t.together(2, { host: await t.sharedHost(0) });
    const action = await alice.run(p.create("a", { type: "secret" }));
    await everyoneReads(t, { action, entry: p.entryHash("a") });
  },

  async "a peer's private action whose content is also public"(t) {
    const [alice, bob] = await t.together(2);
    const secret = await alice.run(p.create("a", { type: "secret" }));
    await bob.run(p.create("a"));
    await everyoneReads(t, { secret, entry: p.entryHash("a") });
  },

  async "a peer updates and deletes"(t) {
    const [alice, bob] = await t.together(2);
    const action = await alice.run(p.create("a"));
    await t.settle();
    const update = await bob.run(p.update(action, "b"));
    const removal = await bob.run(p.remove(action));
    await everyoneReads(t, { action, update, removal, entry: p.entryHash("a"), "new entry": p.entryHash("b") });
  },

  async "a peer updates and deletes a private record"(t) {
    const [alice, bob] = await t.together(2);
    const action = await alice.run(p.create("a", { type: "secret" }));
    await t.settle();
    const update = await t.note("update", bob.run(p.update(action, "b")));
    await t.note("delete", bob.run(p.remove(action)));
    await everyoneReads(t, { action, update, entry: p.entryHash("a") });
  },

  async "a chain of updates, and a delete in its middle"(t) {
    const [alice] = await t.together(2);
    const action = await alice.run(p.create("a"));
    const middle = await alice.run(p.update(action, "b"));
    const end = await alice.run(p.update(middle, "c"));
    await alice.run(p.remove(middle));
    await everyoneReads(t, { action, middle, end, "middle entry": p.entryHash("b") });
  },

  async "rival updates and deletes of one record"(t) {
    const agents = await t.together(3);
    const action = await agents[0].run(p.create("a"));
    await t.settle();
    for (const agent of agents.toReversed()) await agent.run([p.update(action, agent.name), p.remove(action)]);
    await everyoneReads(t, { action });
    await everyoneReadsContested(t, "entry", p.entryHash("a"));
  },

  async "two agents create one content"(t) {
    const [alice, bob, carol] = await t.together(3);
    const oldest = await bob.run(p.create("a"));
    await t.settle();
    await alice.run(p.create("a"));
    await everyoneReadsContested(t, "entry", p.entryHash("a"));
    await carol.run(p.remove(oldest));
    await everyoneReads(t, { "after one delete": p.entryHash("a") });
  },

  async "a peer's key, grant and genesis records"(t) {
    const [alice, bob] = await t.together(2);
    const hashes = (await alice.dump()).source_chain_dump.records.map((item) => item.action_address);
    await t.ask(bob, { key: [p.get(alice.key), p.getDetails(alice.key)], chain: p.each(hashes, p.get(p.item)) });
  },

  async "a late joiner catches up"(t) {
    const [alice] = await t.together(2);
    const action = await alice.run(p.create("a"));
    await alice.run([p.update(action, "b"), p.createLink(action, action)]);
    const carol = await t.alone();
    await t.meet(t.agents);
    await carol.authorise();
    await t.settle();
    await t.ask(carol, { held: [p.getDetails(action, "Local"), p.getLinks(action, {}, "Local")] });
  },

  async "another network seed is another DHT"(t) {
    const [alice] = await t.together(2);
    const carol = await t.alone({ networkSeed: "elsewhere" });
    const action = await alice.run(p.create("a"));
    await t.settle(t.agents.slice(0, 2));
    await t.ask(carol, { action: p.get(action), entry: p.get(p.entryHash("a")) });
  },

  async "the ops that the author and a peer hold"(t) {
    const [alice] = await t.together(2);
    await alice.run(
      p.each([p.create("a"), p.create("s", { type: "secret" })], [p.update(p.item, [p.item]), p.remove(p.item)]),
    );
    await alice.run(p.deleteLink(p.createLink(p.me, p.me)));
    await t.settle();
    for (const agent of t.agents) await t.note(agent.name, unordered((await agent.dump()).integration_dump.integrated));
  },

  async "a restarted conductor has its chain, and catches up"(t) {
    const alice = await t.alone();
    const bob = await t.alone({ host: await t.ownHost() });
    await t.meet(t.agents);
    await bob.run([p.create("before"), p.create("private", { type: "secret" })]);
    await t.settle();
    await bob.host.stop();
    const action = await alice.run(p.create("meanwhile"));
    await bob.host.start();
    await bob.connect();
    await t.settle();
    await t.ask(bob, {
      chain: p.query({ include_entries: true }),
      missed: p.get(action, "Local"),
      next: p.create("after"),
    });
  },
};
