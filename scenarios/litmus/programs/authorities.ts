import * as p from "../../../fixtures/probe/probe.js";
import type { Topic } from "../harness/litmus.js";
import type { Role } from "../harness/stage.js";
import type { Trial } from "../harness/trial.js";
import { isFound, succeeds } from "./parts.js";

/** Zoe holds nothing, and asks the others. */
const cast: Role[] = ["alice", "bob", "zoe"];
const FIRST_WINS = "The first answer that is not empty wins, however stale (actor.rs, select_ok_non_empty).";

/** Zoe counts a base's links eight times in one call, when everyone holds one and Alice has just made a second. */
async function countWhileSpreading({ alice, zoe, base, settle }: Trial, count: p.Script): Promise<string> {
  await alice.run(p.createLink(base, base));
  await settle();
  await alice.run(p.createLink(base, base));
  const counts = await zoe.run<number[]>(Array(8).fill(count));
  if (counts.some((later, place) => later < counts[place - 1])) return "it goes down";
  return counts[0] === counts.at(-1) ? "it stays" : "it goes up";
}

export const authorities: Topic = {
  "a get of a new record, by one who holds nothing": {
    cast,
    outcomes: ["found", "missing"],
    rare: { missing: "An author serves its own op only once it has integrated it, after the call (integrate.rs)." },
    impossibleOn: { "0.7": { missing: "The author is asked, and has integrated its ops as it committed them." } },
    async play({ alice, zoe, text }) {
      return (await zoe.run(p.get(await alice.run(p.create(text("a")))))) ? "found" : "missing";
    },
  },

  "must_get_action asks one authority": {
    cast,
    outcomes: ["found", "missing"],
    async play({ alice, zoe, text }) {
      const hash = await alice.run(p.create(text("a")));
      return (await zoe.run(succeeds(p.host("must_get_action", hash)))) ? "found" : "missing";
    },
  },

  "an old link and a new one, by one who holds nothing": {
    cast,
    outcomes: ["both", "the old alone"],
    rare: { "the old alone": FIRST_WINS },
    async play({ alice, zoe, base, settle }) {
      await alice.run(p.createLink(base, base));
      await settle();
      await alice.run(p.createLink(base, base));
      return (await zoe.run<number>(p.length(p.getLinks(base)))) === 2 ? "both" : "the old alone";
    },
  },

  "a record that has just been deleted, by one who holds nothing": {
    cast,
    outcomes: ["alive", "deleted"],
    rare: { alive: FIRST_WINS },
    async play({ alice, zoe, text, settle }) {
      const hash = await alice.run(p.create(text("a")));
      await settle();
      await alice.run(p.remove(hash));
      return (await zoe.run(p.get(hash))) ? "alive" : "deleted";
    },
  },

  "count_links, again and again": {
    cast,
    outcomes: ["it stays", "it goes up", "it goes down"],
    rare: { "it goes up": FIRST_WINS, "it goes down": "A count is not cached (holochain_cascade, dht_count_links)." },
    play: (trial) => countWhileSpreading(trial, p.countLinks(trial.base)),
  },

  "get_links, again and again": {
    cast,
    outcomes: ["it stays", "it goes up"],
    rare: { "it goes up": FIRST_WINS },
    impossible: { "it goes down": "Each answer is added to the cache, which is then read (holochain_cascade)." },
    play: (trial) => countWhileSpreading(trial, p.length(p.getLinks(trial.base))),
  },

  "a third agent's activity, just after a write": {
    cast: ["alice", "bob", "carol"],
    outcomes: ["up to date", "behind"],
    rare: { behind: FIRST_WINS },
    async play({ alice, bob, text }) {
      const hash = await alice.run(p.create(text("a")));
      const newest = p.at(p.getActivity(alice.key), "valid_activity", -1, 1);
      return (await bob.run(p.equal(newest, hash))) ? "up to date" : "behind";
    },
  },

  "a newcomer's first read of an old record": {
    cast: ["alice", "bob"],
    spoilsNetwork: true,
    outcomes: ["held", "fetched", "missing"],
    rare: {
      held: "Gossip runs beside a newcomer's first call.",
      fetched: "An agent joins with an empty arc, and so asks the network (kitsune2, core_space.rs).",
      missing: "A newcomer that has met nobody has nobody to ask (actor.rs, NoPeersForLocation).",
    },
    async play({ alice, text, settle, join }) {
      const hash = await alice.run(p.create(text("a")));
      await settle();
      const dave = await join();
      const [isHeld, isFetched] = await dave.run<boolean[]>([isFound(p.get(hash, "Local")), isFound(p.get(hash))]);
      if (isHeld) return "held";
      return isFetched ? "fetched" : "missing";
    },
  },
};
