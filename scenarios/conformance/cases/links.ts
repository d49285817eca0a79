import * as p from "../../../fixtures/probe/probe.js";
import type { Agent } from "../harness/agent.js";
import { filled, madeUp } from "../harness/bytes.js";
import type { Topic } from "../harness/run.js";
import type { Trial } from "../harness/trial.js";

const BASE = madeUp("entry", "base");
const link = (tag: p.Script, options?: p.LinkOptions): p.Script =>
  p.createLink(BASE, madeUp("action"), { tag, ...options });
const hashes = (links: p.Script): p.Script => p.each(links, p.at(p.item, "create_link_hash"));
const views = (filter?: p.LinkFilter, base: p.Script = BASE): p.Script => ({
  links: hashes(p.getLinks(base, filter)),
  details: p.getLinkDetails(base, filter),
  count: p.attempt(p.countLinks(base, filter)),
});

/** Each filter in the call that writes, and then for the author and a peer. */
async function filtered(
  t: Trial,
  [alice, bob]: Agent[],
  writes: p.Script,
  filters: Record<string, p.LinkFilter>,
): Promise<void> {
  const reads = Object.fromEntries(Object.entries(filters).map(([name, filter]) => [name, views(filter)]));
  await t.ask(alice, { uncommitted: p.last(writes, reads) });
  await t.settle();
  for (const agent of [alice, bob]) await t.ask(agent, reads);
}

export const links: Topic = {
  async "a link's fields"(t) {
    const [alice, bob] = await t.together(2);
    await t.ask(alice, { during: p.last(link("tag", { type: 2 }), p.getLinks(BASE)) });
    await t.settle();
    await t.ask(bob, { network: p.getLinks(BASE), local: p.getLinks(BASE, {}, "Local") });
  },

  async "an agent alone reads and counts its links"(t) {
    const alice = await t.alone();
    await t.ask(alice, { none: views(), during: p.last(link("a"), link("b"), views()) });
    await t.settle();
    await t.ask(alice, { after: views() });
  },

  async "links of several agents come in order of time"(t) {
    const [alice, bob, carol] = await t.together(3);
    for (const agent of [bob, alice, carol, alice, bob]) await agent.run([link("z"), link("a")]);
    await t.settle();
    for (const agent of t.agents) await t.ask(agent, { all: views() });
  },

  async "by type"(t) {
    await filtered(
      t,
      await t.together(2),
      [0, 1, 2, 1].map((type) => link("", { type })),
      {
        one: { link_type: { Types: [[0, [1]]] } },
        two: { link_type: { Types: [[0, [2, 0]]] } },
        unused: { link_type: { Types: [[0, [9]]] } },
      },
    );
  },

  async "by an empty list of types"(t) {
    await filtered(t, await t.together(2), [link("", { type: 0 }), link("", { type: 1 })], {
      "no zomes": { link_type: { Dependencies: [] } },
      "no types": { link_type: { Types: [] } },
    });
  },

  async "by zome"(t) {
    const agents = await t.together(2, { hasSecondZomes: true });
    await filtered(t, agents, [link(""), link("", { zomeIndex: 1 }), link("", { zomeIndex: 1, type: 1 })], {
      second: { link_type: { Dependencies: [1] } },
      both: { link_type: { Dependencies: [0, 1] } },
      mixed: {
        link_type: {
          Types: [
            [0, [0]],
            [1, [1]],
          ],
        },
      },
    });
  },

  async "by the start of the tag"(t) {
    const tags = ["", "a", "ab", "abc", "Ab", "b", "%", filled(2, 0), filled(2, 255)];
    await filtered(
      t,
      await t.together(2),
      tags.map((tag) => link(tag)),
      {
        empty: { tag_prefix: "" },
        ab: { tag_prefix: "ab" },
        "too long": { tag_prefix: "abcd" },
        percent: { tag_prefix: "%" },
        underscore: { tag_prefix: "_" },
        zero: { tag_prefix: filled(1, 0) },
        highest: { tag_prefix: filled(1, 255) },
      },
    );
  },

  async "by time, at the very time of a link"(t) {
    const [alice, bob] = await t.together(2);
    const middle = p.at(p.getLinks(BASE), 1, "timestamp");
    await filtered(t, [alice, bob], [link("a"), link("b"), link("c")], {
      after: { after: middle },
      before: { before: middle },
      both: { after: middle, before: middle },
      "just after": { after: p.add(middle, 1) },
      "just before": { before: p.add(middle, -1) },
    });
  },

  async "by author"(t) {
    const [alice, bob] = await t.together(2);
    await bob.run(link("b"));
    await t.settle();
    await filtered(t, [alice, bob], link("a"), {
      alice: { author: alice.key },
      bob: { author: bob.key },
      stranger: { author: madeUp("agent") },
    });
  },

  async "identical links are separate"(t) {
    await filtered(t, await t.together(2), [link("a"), p.deleteLink(link("a")), link("a")], { all: {} });
  },

  async "a stored link with a delete not yet committed"(t) {
    const [alice, bob] = await t.together(2);
    const [doomed] = await bob.run<Uint8Array[]>([link("a"), link("b")]);
    await t.settle();
    await filtered(t, [alice, bob], p.deleteLink(doomed), { all: {}, "its tag": { tag_prefix: "a" } });
  },

  async "a link deleted by two agents, and twice by one"(t) {
    const [alice, bob] = await t.together(2);
    const doomed = await alice.run(link("a"));
    await t.settle();
    for (const agent of [bob, alice, bob]) await agent.run(p.deleteLink(doomed));
    await t.settle();
    for (const agent of t.agents) await t.ask(agent, { all: views(), record: [p.get(doomed), p.getDetails(doomed)] });
  },

  async "delete_link of what is no link"(t) {
    const alice = await t.alone();
    await t.ask(alice, {
      "a create": p.deleteLink(await alice.run(p.create("a"))),
      "a deleted link's delete": p.deleteLink(await alice.run(p.deleteLink(link("a")))),
      nothing: p.deleteLink(madeUp("action")),
      "nothing, locally": p.deleteLink(madeUp("action"), "Local"),
    });
  },

  async "every kind of hash as base and as target"(t) {
    const [alice, bob] = await t.together(2);
    const ends = [madeUp("action"), madeUp("entry"), madeUp("external"), alice.key];
    await alice.run(p.each(ends, p.createLink(p.item, p.item)));
    await t.settle();
    const keyAsEntry = Uint8Array.of(132, 33, ...alice.key.subarray(2));
    await t.ask(bob, { links: p.each(ends, p.getLinks(p.item)), "the key as an entry hash": p.getLinks(keyAsEntry) });
  },

  async "links outlive their base and target"(t) {
    const alice = await t.alone();
    const action = await alice.run(p.create("a"));
    await alice.run([p.createLink(action, action), p.remove(action)]);
    await t.settle();
    await t.ask(alice, { links: p.getLinks(action) });
  },

  async "several bases in one host call"(t) {
    const inputs = [p.linksInput(BASE), p.linksInput(p.me), p.linksInput(BASE, { tag_prefix: "b" })];
    await t.ask(await t.alone(), {
      both: p.last(link("a"), link("b"), [p.host("get_links", inputs), p.host("get_links_details", inputs)]),
      none: [p.host("get_links", []), p.host("get_links_details", [])],
    });
  },
};
