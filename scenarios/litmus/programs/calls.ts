import * as p from "../../../fixtures/probe/probe.js";
import type { Topic } from "../harness/litmus.js";
import type { Hash } from "../harness/trial.js";
import { commits, firstOf, isFound, isSame, whichOf } from "./parts.js";

const RELAXED = { ordering: "Relaxed" } as const;
const NO_LOCK = "Nothing orders the calls of one cell: each has a task of its own (interface/websocket.rs).";
const ONE_WINS = "A head moves only because another commit has passed (SourceChain::flush).";

export const calls: Topic = {
  "which of two writes at once commit": {
    cast: ["alice"],
    outcomes: ["both", "the first alone", "the second alone"],
    rare: { both: NO_LOCK, "the second alone": NO_LOCK },
    impossible: { neither: ONE_WINS },
    async play({ alice, text }) {
      const [first, second] = await Promise.all(["a", "b"].map((label) => commits(alice.run(p.create(text(label))))));
      return whichOf({ "the first": first, "the second": second });
    },
  },

  "which of a slow and a quick write commit": {
    cast: ["alice"],
    outcomes: ["both", "the slow alone", "the quick alone"],
    rare: { both: NO_LOCK, "the slow alone": NO_LOCK },
    impossible: { neither: ONE_WINS },
    async play({ alice, text }) {
      const slow = commits(alice.run([p.create(text("slow")), p.sleep(60)]));
      const quick = commits(alice.run(p.create(text("quick"))));
      return whichOf({ "the slow": await slow, "the quick": await quick });
    },
  },

  "which hashes of two relaxed writes at once are on the chain": {
    cast: ["alice"],
    outcomes: ["both", "the first alone", "the second alone"],
    rare: { both: NO_LOCK, "the second alone": NO_LOCK },
    impossible: { neither: "Only the commit that comes second is rebased (SourceChain::flush)." },
    async play({ alice, text }) {
      const hashes = await Promise.all(["a", "b"].map((label) => alice.run(p.create(text(label), RELAXED))));
      const [first, second] = await alice.run<boolean[]>(hashes.map((hash) => isFound(p.get(hash, "Local"))));
      return whichOf({ "the first": first, "the second": second });
    },
  },

  "which of two calls at once is answered first": {
    cast: ["alice"],
    outcomes: ["the earlier first", "the later first"],
    rare: { "the later first": NO_LOCK },
    play: ({ alice }) => firstOf({ "the earlier": alice.run(p.me), "the later": alice.run(p.me) }),
  },

  "a sleeping call does not hold up the next": {
    cast: ["alice"],
    outcomes: ["the sleeper first", "the next first"],
    rare: { "the sleeper first": NO_LOCK },
    play: ({ alice }) => firstOf({ "the sleeper": alice.run(p.sleep(100)), "the next": alice.run(p.me) }),
  },

  "a read beside the same agent's write": {
    cast: ["alice"],
    outcomes: ["found", "missing"],
    rare: { found: NO_LOCK },
    async play({ alice, text }) {
      const read = p.get(p.entryHash(text("a")), "Local");
      const [, record] = await Promise.all([alice.run(p.create(text("a"))), alice.run(read)]);
      return record ? "found" : "missing";
    },
  },

  "a call sees another's commit, and keeps its own head": {
    cast: ["alice"],
    outcomes: ["the record, with the old head", "the record, with the new head", "no record"],
    rare: { "the record, with the new head": NO_LOCK, "no record": NO_LOCK },
    impossible: { "the head moves in the call": "A call reads the head once, when its workspace is made (cell.rs)." },
    async play({ alice, text }) {
      const read = isFound(p.get(p.entryHash(text("a")), "Local"));
      const [[before, , isSeen, after], written] = await Promise.all([
        alice.run<[Hash, null, boolean, Hash]>([p.chainHead, p.pollFor(read, 500), read, p.chainHead]),
        alice.run(p.create(text("a"))),
      ]);
      if (!isSame(before, after)) return "the head moves in the call";
      return isSeen ? `the record, with the ${isSame(after, written) ? "new" : "old"} head` : "no record";
    },
  },

  "who sees the other, of two who check and write at once": {
    cast: ["alice", "bob"],
    outcomes: ["neither", "alice alone", "bob alone"],
    rare: { "alice alone": NO_LOCK, "bob alone": NO_LOCK },
    impossible: { both: "Each reads before it commits, and only what is committed is published." },
    async play({ alice, bob, base }) {
      const claim = p.at([p.countLinks(base), p.createLink(base, base)], 0);
      const [byAlice, byBob] = await Promise.all([alice.run(claim), bob.run(claim)]);
      return whichOf({ alice: byAlice, bob: byBob });
    },
  },

  "which of a remote and a local write commit": {
    cast: ["alice", "bob"],
    outcomes: ["both", "the remote alone", "the local alone"],
    rare: { both: NO_LOCK, "the remote alone": NO_LOCK },
    impossible: { neither: ONE_WINS },
    async play({ alice, bob, text }) {
      const [remote, local] = await Promise.all([
        alice.run<string>(p.variant(p.call(p.remote(bob.key), p.create(text("remote"))))),
        commits(bob.run(p.create(text("local")))),
      ]);
      return whichOf({ "the remote": remote === "Ok", "the local": local });
    },
  },

  "who commits, of two who write and have the other write": {
    cast: ["alice", "bob"],
    outcomes: ["neither", "alice alone", "bob alone", "both"],
    rare: { "alice alone": NO_LOCK, "bob alone": NO_LOCK, both: NO_LOCK },
    async play({ alice, bob, text }) {
      const invite = (other: Hash): p.Script => [p.create(text("out")), p.call(p.remote(other), p.create(text("in")))];
      const [byAlice, byBob] = await Promise.all([alice.run(invite(bob.key)), bob.run(invite(alice.key))].map(commits));
      return whichOf({ alice: byAlice, bob: byBob });
    },
  },
};
