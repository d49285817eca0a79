import type { Topic } from "../harness/run.js";
import { exact } from "../records/normalise.js";

type Description = Record<"hash" | "tag" | "root", Uint8Array> & { components: Uint8Array[] };

const PATHS = ["", "a", "a.b.c", "a..b.", "é🎼", "2:3#sharded.end", "1:9#ab", "9#odd"];
const fn = (name: string): { zome: string; fn: string } => ({ zome: "paths", fn: name });

/** By the real HDK, so these also show that a zome built on it reads what the conductor answers. */
export const paths: Topic = {
  async "the components, hash and tag of a path"(t) {
    const alice = await t.alone({ hasPaths: true });
    for (const path of PATHS) {
      const { components, hash, tag, root } = await alice.run<Description>(path, fn("describe_path"));
      await t.note(`"${path}"`, {
        components: components.map(exact),
        hash: exact(hash),
        tag: exact(tag),
        root: exact(root),
      });
    }
  },

  async "paths are ensured and listed"(t) {
    const [alice, bob] = await t.together(2, { hasPaths: true });
    await t.ask(alice, { "a.b": "a.b", "a.c": "a.c", "a.b again": "a.b" }, fn("ensure_path"));
    await t.settle();
    await t.ask(bob, { "a.b exists": "a.b", "a.d exists": "a.d" }, fn("path_exists"));
    await t.ask(bob, { children: "a" }, fn("path_children"));
    await t.ask(bob, { "children's paths": "a" }, fn("path_children_paths"));
  },

  async "anchors are made and listed"(t) {
    const [alice, bob] = await t.together(2, { hasPaths: true });
    for (const anchor of [
      ["fruit", "pear"],
      ["fruit", "apple"],
      ["tool", ""],
    ]) {
      await t.note(anchor.join("/"), exact(await alice.run(anchor, fn("create_anchor"))));
    }
    await t.settle();
    await t.note("types", (await bob.run<Uint8Array[]>(null, fn("anchor_types"))).map(exact));
    await t.note("addresses", (await bob.run<Uint8Array[]>("fruit", fn("anchor_addresses"))).map(exact));
    await t.ask(bob, { tags: "fruit" }, fn("anchor_tags"));
  },
};
