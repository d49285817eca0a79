import * as p from "../../../fixtures/probe/probe.js";
import type { Topic } from "../harness/litmus.js";
import { firstSight, isFound, SPREAD_MS, succeeds, whichOf } from "./parts.js";

const NO_WAIT = "Publishing runs beside the answer to a call, and either may be slow (call_zome_workflow.rs).";
const ONE_BY_ONE = "Each read is a transaction of its own, and integration runs beside it (holochain_cascade).";

export const reads: Topic = {
  "a get straight after a peer's write": {
    cast: ["alice", "bob"],
    outcomes: ["found", "missing"],
    rare: { found: NO_WAIT },
    async play({ alice, bob, text }) {
      const hash = await alice.run(p.create(text("a")));
      return (await bob.run(p.get(hash))) ? "found" : "missing";
    },
  },

  "which of two reads in one call see a link": {
    cast: ["alice", "bob"],
    outcomes: ["neither", "the second alone", "both"],
    rare: { both: NO_WAIT, neither: NO_WAIT },
    impossible: { "the first alone": "Nothing that is integrated is taken out again." },
    async play({ alice, bob, base, dawdle }) {
      await alice.run(p.createLink(base, base));
      await dawdle(SPREAD_MS / 2);
      const [first, , second] = await bob.run<number[]>([p.countLinks(base), p.sleep(80), p.countLinks(base)]);
      return whichOf({ "the first": first, "the second": second });
    },
  },

  "a zome polls for a record that is written meanwhile": {
    cast: ["alice", "bob"],
    outcomes: ["there at once", "it arrives", "not within a second"],
    rare: {
      "there at once": "Nothing orders the calls of two conductors.",
      "not within a second": "Validation can sleep for 10 s (sys_validation_workflow.rs).",
    },
    async play({ alice, bob, text }) {
      const read = isFound(p.get(p.entryHash(text("a"))));
      const [[atFirst, , atLast]] = await Promise.all([
        bob.run<boolean[]>([read, p.pollFor(read, 1000), read]),
        alice.run(p.create(text("a"))),
      ]);
      if (atFirst) return "there at once";
      return atLast ? "it arrives" : "not within a second";
    },
  },

  "one get of the same hash twice, as the record arrives": {
    cast: ["alice", "bob"],
    outcomes: ["the two agree", "the two differ"],
    rare: { "the two differ": ONE_BY_ONE },
    async play({ alice, bob, text }) {
      const wanted = { any_dht_hash: p.entryHash(text("a")), get_options: p.getOptions() };
      const [first, second] = [0, 1].map((place) => isFound(p.at(p.variable("pair"), place)));
      const isEither = p.last(p.set("pair", p.host("get", [wanted, wanted])), p.when(first, true, second));
      const [agree] = await Promise.all([
        bob.run(p.last(p.pollFor(isEither, 1000), p.equal(first, second))),
        alice.run(p.create(text("a"))),
      ]);
      return agree ? "the two agree" : "the two differ";
    },
  },

  "which of two reads in one call see a record that is being deleted": {
    cast: ["alice", "bob"],
    outcomes: ["both", "the first alone", "neither"],
    rare: { both: NO_WAIT, neither: NO_WAIT },
    impossible: { "the second alone": "A delete that is integrated stays so." },
    async play({ alice, bob, text, settle, dawdle }) {
      const hash = await alice.run(p.create(text("a")));
      await settle();
      await alice.run(p.remove(hash));
      await dawdle(SPREAD_MS / 2);
      const [first, , second] = await bob.run<unknown[]>([p.get(hash), p.sleep(80), p.get(hash)]);
      return whichOf({ "the first": first, "the second": second });
    },
  },

  "get and get_details of a record in limbo": {
    cast: ["alice", "bob"],
    outcomes: ["get alone", "get_details alone", "both"],
    rare: { "get_details alone": ONE_BY_ONE },
    impossibleOn: { "0.6": { "get alone": "Both want the integrated StoreRecord op (query/live_record.rs)." } },
    async play(trial) {
      const hash = await trial.alice.run(p.create(trial.text("a")));
      return firstSight(trial, trial.bob, { get: p.get(hash), get_details: p.getDetails(hash) });
    },
  },

  "must_get_action on an authority asks the author": {
    cast: ["alice", "bob"],
    outcomes: ["found", "missing"],
    rare: { missing: "An author serves its own op only once it has integrated it, after the call (integrate.rs)." },
    impossibleOn: { "0.7": { missing: "An author integrates its ops as it commits them (SourceChain::flush)." } },
    async play({ alice, bob, text }) {
      const hash = await alice.run(p.create(text("a")));
      return (await bob.run(succeeds(p.host("must_get_action", hash)))) ? "found" : "missing";
    },
  },

  "must_get_valid_record on an authority asks nobody": {
    cast: ["alice", "bob"],
    outcomes: ["found", "missing"],
    rare: { found: NO_WAIT },
    async play({ alice, bob, text, dawdle }) {
      const hash = await alice.run(p.create(text("a")));
      await dawdle(SPREAD_MS);
      return (await bob.run(succeeds(p.host("must_get_valid_record", hash)))) ? "found" : "missing";
    },
  },

  "an agent asks the network for its own activity": {
    cast: ["alice", "bob"],
    outcomes: ["up to date", "behind"],
    rare: { "up to date": NO_WAIT },
    async play({ alice, text, dawdle }) {
      const hash = await alice.run(p.create(text("a")));
      await dawdle(SPREAD_MS);
      const newest = p.at(p.getActivity(alice.key), "valid_activity", -1, 1);
      return (await alice.run(p.equal(newest, hash))) ? "up to date" : "behind";
    },
  },
};
