import * as p from "../../../fixtures/probe/probe.js";
import { madeUp } from "../harness/bytes.js";
import type { Topic } from "../harness/run.js";

const all = (action: p.Script, entry: p.Script): p.Script => ({
  action: p.attempt(p.host("must_get_action", action)),
  record: p.attempt(p.host("must_get_valid_record", action)),
  entry: p.attempt(p.host("must_get_entry", entry)),
});

export const mustGet: Topic = {
  async "a public record, before and after its commit"(t) {
    const [alice, bob] = await t.together(2);
    await t.ask(alice, { during: p.last(p.create("a"), all(p.chainHead, p.entryHash("a"))) });
    const action = await alice.run(p.chainHead);
    await t.settle();
    for (const agent of [alice, bob]) await t.ask(agent, { after: all(action, p.entryHash("a")) });
  },

  async "a private record, before and after its commit"(t) {
    const [alice, bob] = await t.together(2);
    await t.ask(alice, { during: p.last(p.create("a", { type: "secret" }), all(p.chainHead, p.entryHash("a"))) });
    const action = await alice.run(p.chainHead);
    await t.settle();
    for (const agent of [alice, bob]) await t.ask(agent, { after: all(action, p.entryHash("a")) });
  },

  async "a deleted record, a link and an agent's key"(t) {
    const [alice, bob] = await t.together(2);
    const [action, link] = await alice.run<Uint8Array[]>([p.create("a"), p.createLink(p.me, p.me)]);
    await alice.run([p.remove(action), p.deleteLink(link)]);
    await t.settle();
    await t.ask(bob, {
      deleted: all(action, p.entryHash("a")),
      others: all(link, Uint8Array.of(132, 33, ...alice.key.subarray(2))),
    });
  },

  async "nothing, with a peer to ask"(t) {
    const [alice] = await t.together(2);
    await t.ask(alice, { nothing: all(madeUp("action"), madeUp("entry")) });
  },

  async "nothing, alone"(t) {
    await t.ask(await t.alone(), { nothing: all(madeUp("action"), madeUp("entry")) });
  },
};
