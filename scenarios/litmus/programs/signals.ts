import * as p from "../../../fixtures/probe/probe.js";
import type { Topic } from "../harness/litmus.js";
import { firstOf, isFound, SPREAD_MS, whichOf } from "./parts.js";

const OWN_TASKS = "Each remote signal is sent, and handled, in a task of its own (send_remote_signal.rs, actor.rs).";
const TWO_WRITERS = "Signals and answers are written to the socket by different tasks (interface/websocket.rs).";
const ONE_NONCE = "The copies of a signal share a nonce, which a conductor takes once (holochain_state, nonce.rs).";
const DATA_MAY_WIN = "Nothing orders a signal or a call with publishing, though they take fewer trips.";

export const signals: Topic = {
  "a signal and the answer to its call": {
    cast: ["alice"],
    outcomes: ["the signal first", "the answer first"],
    rare: { "the answer first": TWO_WRITERS },
    async play({ alice, say }) {
      await alice.run(say("hello"));
      const isEarly = alice.heard().length > 0;
      await alice.hear(1);
      return isEarly ? "the signal first" : "the answer first";
    },
  },

  "a client reads what a signal of its own cell tells of": {
    cast: ["alice"],
    outcomes: ["found", "missing"],
    rare: { found: TWO_WRITERS, missing: "A signal is emitted at once, before the commit (emit_signal.rs)." },
    async play({ alice, say, text }) {
      const writing = alice.run(say(p.create(text("a"))));
      const [hash] = await alice.hear(1);
      const [record] = await Promise.all([alice.run(p.get(hash, "Local")), writing]);
      return record ? "found" : "missing";
    },
  },

  "the receiver of a remote signal reads the record": {
    cast: ["alice", "bob"],
    outcomes: ["found", "missing"],
    rare: { found: DATA_MAY_WIN },
    async play({ alice, bob, say, text }) {
      const read = isFound(p.get(p.entryHash(text("a"))));
      await alice.run([p.create(text("a")), p.sendRemoteSignal([bob.key], say(read))]);
      return (await bob.hear(1))[0] ? "found" : "missing";
    },
  },

  "the callee of a remote call reads what the caller has committed": {
    cast: ["alice", "bob"],
    outcomes: ["found", "missing"],
    rare: { found: DATA_MAY_WIN },
    async play({ alice, bob, text, dawdle }) {
      const hash = await alice.run(p.create(text("a")));
      await dawdle(SPREAD_MS);
      const answer = p.call(p.remote(bob.key), isFound(p.getDetails(hash)));
      return (await alice.run(p.unpack(p.at(answer, "Ok")))) ? "found" : "missing";
    },
  },

  "two remote signals of one call": {
    cast: ["alice", "bob"],
    outcomes: ["in order", "overtaken"],
    rare: { overtaken: OWN_TASKS },
    async play({ alice, bob, say }) {
      await alice.run([1, 2].map((number) => p.sendRemoteSignal([bob.key], say(number))));
      return (await bob.hear(2))[0] === 1 ? "in order" : "overtaken";
    },
  },

  "a remote signal, and a remote call after it": {
    cast: ["alice", "bob"],
    outcomes: ["the signal first", "the call first"],
    rare: { "the signal first": OWN_TASKS, "the call first": OWN_TASKS },
    async play({ alice, bob, say }) {
      await alice.run([p.sendRemoteSignal([bob.key], say("the signal")), p.call(p.remote(bob.key), say("the call"))]);
      return `${(await bob.hear(2))[0]} first`;
    },
  },

  "which of two remote signals that write commit": {
    cast: ["alice", "bob"],
    outcomes: ["both", "the first alone", "the second alone"],
    rare: { both: OWN_TASKS, "the first alone": OWN_TASKS, "the second alone": OWN_TASKS },
    async play({ alice, bob, say, text, pause, until }) {
      const notes = [text("a"), text("b")];
      await alice.run(notes.map((note) => p.sendRemoteSignal([bob.key], say(p.create(note)))));
      await bob.hear(2);
      const reads = notes.map((note) => isFound(p.get(p.entryHash(note), "Local")));
      await until(async () => (await bob.run<boolean[]>(reads)).includes(true));
      await pause(500);
      const [first, second] = await bob.run<boolean[]>(reads);
      return whichOf({ "the first": first, "the second": second });
    },
  },

  "a remote signal that names its receiver twice": {
    cast: ["alice", "bob"],
    outcomes: ["once"],
    impossible: { twice: ONE_NONCE },
    async play({ alice, bob, say, pause }) {
      await alice.run(p.sendRemoteSignal([bob.key, bob.key], say("hello")));
      await bob.hear(1);
      await pause(500);
      return bob.heard().length === 1 ? "once" : "twice";
    },
  },

  "who hears a remote signal, of two agents on one conductor": {
    cast: ["alice", "bob", "beth"],
    outcomes: ["bob alone", "beth alone"],
    rare: { "beth alone": OWN_TASKS },
    impossible: { both: ONE_NONCE },
    async play({ alice, bob, beth, say, pause, until }) {
      await alice.run(p.sendRemoteSignal([bob.key, beth.key], say("hello")));
      await until(() => bob.heard().length + beth.heard().length > 0);
      await pause(500);
      return whichOf({ bob: bob.heard().length, beth: beth.heard().length });
    },
  },

  "who hears a remote signal first, of two conductors": {
    cast: ["alice", "bob", "carol"],
    outcomes: ["bob first", "carol first"],
    async play({ alice, bob, carol, say }) {
      const first = firstOf({ bob: bob.hear(1), carol: carol.hear(1) });
      await alice.run(p.sendRemoteSignal([bob.key, carol.key], say("hello")));
      return first;
    },
  },
};
