import * as p from "../../../fixtures/probe/probe.js";
import type { Topic } from "../harness/litmus.js";
import { REQUEST_TIMEOUT_MS } from "../harness/stage.js";
import type { Trial } from "../harness/trial.js";
import { succeeds, withPostCommit } from "./parts.js";

const SIGNAL_BUFFER = 64;
const RING = "An app's signals pass through a ring of 64, which loses the oldest (app_broadcast.rs).";
const NEVER = { "out of order": RING, "one of the last 64 is lost": RING };

async function burst({ alice, say, until }: Trial, size: number): Promise<string> {
  await alice.run(p.repeat(size, say(p.index)));
  await until(() => alice.heard().includes(size - 1));
  const heard = alice.heard() as number[];
  if (heard.some((number, place) => number <= heard[place - 1])) return "out of order";
  const safe = Math.min(size, SIGNAL_BUFFER);
  if (heard.at(-safe) !== size - safe) return "one of the last 64 is lost";
  return heard.length === size ? "all arrive" : "some are lost";
}

export const limits: Topic = {
  "a burst of 64 signals": {
    cast: ["alice"],
    outcomes: ["all arrive"],
    impossible: NEVER,
    play: (trial) => burst(trial, SIGNAL_BUFFER),
  },

  "a burst of 200 signals": {
    cast: ["alice"],
    outcomes: ["all arrive", "some are lost"],
    rare: { "all arrive": "Nothing is lost while the socket's task keeps up (interface/websocket.rs)." },
    impossible: NEVER,
    play: (trial) => burst(trial, 200),
  },

  "how many of six slow post_commits run at once": {
    cast: ["alice"],
    outcomes: ["five", "fewer"],
    rare: {
      five: "Five may run at once (guest_callback/post_commit.rs).",
      fewer: "Nothing bounds the time between two commits.",
    },
    impossible: { six: "A conductor runs five at once (guest_callback/post_commit.rs)." },
    async play({ alice, base, say }) {
      const write = withPostCommit(base, say([p.now, p.sleep(600), p.now]), "Relaxed");
      await Promise.all(Array.from({ length: 6 }, () => alice.run(write)));
      const spans = (await alice.hear(6)) as [start: number, slept: null, end: number][];
      const most = Math.max(...spans.map(([at]) => spans.filter(([start, , end]) => start <= at && at < end).length));
      return { 5: "five", 6: "six" }[most] ?? "fewer";
    },
  },

  "one get of ten records, by one who holds nothing": {
    cast: ["alice", "bob", "zoe"],
    outcomes: ["it is answered", "it waits for the time-out"],
    rare: { "it waits for the time-out": "An authority serves five requests at once, and drops the rest (actor.rs)." },
    async play({ zoe, text, time }) {
      const wanted = Array.from({ length: 10 }, (_, number) => ({
        any_dht_hash: p.entryHash(text(`absent ${number}`)),
        get_options: p.getOptions(),
      }));
      const tookMs = await time(() => zoe.run(succeeds(p.host("get", wanted))));
      return tookMs < REQUEST_TIMEOUT_MS ? "it is answered" : "it waits for the time-out";
    },
  },
};
