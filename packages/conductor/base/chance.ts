const ORDERS = ["oldest first", "newest first", "shuffle 1", "shuffle 2", "shuffle 3", "shuffle 4"] as const;

/**
 * Everything that Holochain leaves to chance, other than when a message arrives or a workflow runs. The first answer
 * of each is the usual one, which an ordinary run takes. Replays store these words, so none may be renamed.
 */
export const CHANCES = {
  /** Holochain 0.6 collects a record's updates and deletes, and an entry's creates, in a new hash set at every read. */
  "read order": ORDERS,
  /** Holochain 0.7 gives them by hash, which is arbitrary but the same at every read and on every node. */
  "stored order": ORDERS,
  /** Which authorities are asked, and which of them first, since the first answer that is not empty wins. */
  authority: ["next in turn", "skip 1", "skip 2", "skip 3", "skip 4"],
  /** An authority serves five requests at once, and ignores any more. */
  "sixth request": ["served", "ignored"],
  /** A signal that 64 newer ones of its app have followed before it could be sent to a client. */
  "signal in a burst": ["arrives", "lost"],
  /** Each read of a zome call is a transaction of its own, so the conductor may work between two. */
  "next read": ["at once", "after other work", "50 ms later"],
  /** A cell that starts is no authority until its first round of gossip, which may or may not be over in time. */
  "arc at start": ["full", "empty"],
  /** Validation sleeps for seconds after an op whose dependency was not ready, even if that comes a moment later. */
  "late dependency": ["in time", "stalls"],
  /** Signals and answers are written to a client by different tasks, so either may overtake the other. */
  "signal and answer": ["in order", "swapped"],
  /** The scheduled functions that are due at one tick each start in a task of their own. */
  "due together": ["in order", "reversed"],
  /** Calls that overlap each have a thread, so one that has less to do may still end last. */
  "slow call": ["on time", "200 ms later"],
} as const;

export const SIGNAL_BUFFER = 64;
export const SLOW_CALL_MS = 200;
export const LATE_READ_US = 50_000;

export type Chance = keyof typeof CHANCES;
export type ChanceAnswer<Name extends Chance = Chance> = (typeof CHANCES)[Name][number];

export function usualAnswer<Name extends Chance>(chance: Name): ChanceAnswer<Name> {
  return CHANCES[chance][0];
}
