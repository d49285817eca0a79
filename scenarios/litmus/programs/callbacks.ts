import * as p from "../../../fixtures/probe/probe.js";
import type { Topic } from "../harness/litmus.js";
import { commits, isFound, whichOf, withPostCommit } from "./parts.js";

const QUEUED = "post_commit is queued, and five run at once, beside the calls (conductor/builder.rs).";
const ONE_TICK = "The functions that are due run together, as ordinary calls (cell.rs, dispatch_scheduled_fns).";

const SCHEDULE_BOTH = [p.host("schedule", "scheduled"), p.host("schedule", "scheduled_too")];
/** A scheduled function knows nothing of the trial, so it leaves a link at the agent's key, with its name as the tag. */
const leaveMark = (tag: string): p.Script => p.last(p.createLink(p.me, p.me, { tag }), null);
const marks = (tag: string): p.Script => p.length(p.getLinks(p.me, { tag_prefix: tag }, "Local"));

export const callbacks: Topic = {
  "post_commit and the answer to its call": {
    cast: ["alice"],
    outcomes: ["post_commit first", "the answer first"],
    rare: { "post_commit first": QUEUED },
    async play({ alice, base, say }) {
      await alice.run(withPostCommit(base, say("committed")));
      const isEarly = alice.heard().length > 0;
      await alice.hear(1);
      return isEarly ? "post_commit first" : "the answer first";
    },
  },

  "a slow post_commit and that of the next commit": {
    cast: ["alice"],
    outcomes: ["in order", "overtaken"],
    rare: { "in order": QUEUED },
    async play({ alice, base, say }) {
      await alice.run(withPostCommit(base, [p.sleep(300), say(1)]));
      await alice.run(withPostCommit(base, say(2)));
      return (await alice.hear(2))[0] === 1 ? "in order" : "overtaken";
    },
  },

  "the receiver of post_commit's remote signal reads the link": {
    cast: ["alice", "bob"],
    outcomes: ["found", "missing"],
    rare: { found: QUEUED },
    async play({ alice, bob, base, say }) {
      await alice.run(withPostCommit(base, p.sendRemoteSignal([bob.key], say(p.countLinks(base)))));
      return (await bob.hear(1))[0] ? "found" : "missing";
    },
  },

  "which commit, of a write that post_commit calls and the client's next": {
    cast: ["alice"],
    outcomes: ["both", "post_commit's alone", "the client's alone"],
    rare: { both: QUEUED, "post_commit's alone": QUEUED, "the client's alone": QUEUED },
    impossible: { neither: "A head moves only because another commit has passed (SourceChain::flush)." },
    async play({ alice, base, say, text }) {
      await alice.run(withPostCommit(base, [p.attempt(p.call(p.THIS_CELL, p.create(text("a")))), say("done")]));
      const byClient = await commits(alice.run(p.create(text("b"))));
      await alice.hear(1);
      const byCallback = await alice.run(isFound(p.get(p.entryHash(text("a")), "Local")));
      return whichOf({ "post_commit's": byCallback, "the client's": byClient });
    },
  },

  "which commit, of two functions scheduled together": {
    cast: ["alice"],
    properties: { scheduled: leaveMark("first"), scheduled_too: leaveMark("second") },
    outcomes: ["both", "the first alone", "the second alone"],
    rare: { both: ONE_TICK, "the first alone": ONE_TICK, "the second alone": ONE_TICK },
    async play({ alice, pause, until }) {
      const count = (): Promise<number[]> => alice.run([marks("first"), marks("second")]);
      const before = await count();
      await alice.run(SCHEDULE_BOTH);
      await until(async () => String(await count()) !== String(before));
      await pause(500);
      const [first, second] = await count();
      return whichOf({ "the first": first > before[0], "the second": second > before[1] });
    },
  },

  "a scheduled function and the client's next read": {
    cast: ["alice"],
    properties: { scheduled: leaveMark("ran") },
    outcomes: ["it has run", "it has yet to run"],
    async play({ alice, dawdle, until }) {
      const before = await alice.run<number>(p.last(p.host("schedule", "scheduled"), marks("ran")));
      const hasRun = async (): Promise<boolean> => (await alice.run<number>(marks("ran"))) > before;
      await dawdle(200);
      if (await hasRun()) return "it has run";
      await until(hasRun);
      return "it has yet to run";
    },
  },
};
