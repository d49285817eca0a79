import type { Filter, Point } from "../../scenario/index.js";
import type { Chance, ChanceAnswer, Stage } from "../../conductor/index.js";
import type { OpType } from "../../protocol/index.js";

/** One way in which a run differs from the calm schedule. Plain data: replays store it. */
export type Deviation = Departure & {
  /** It begins with the first thing that it fits after this point. */
  at: Point;
  /** Absent if it lasted to the end of the run, or takes no time. */
  until?: End;
};

export type End = Point & { delayMs?: number };

export type Departure =
  | MessageDeparture
  | ChanceDeparture
  | { type: "pause"; node: string; stage: Stage }
  /** A call that was made together with others is sent after them. */
  | { type: "late"; delayMs: number }
  | { type: "partition"; node: string }
  /** The conductor is killed and started again at once. */
  | { type: "crash"; node: string };

/** Messages that a run holds back or loses. */
export interface MessageDeparture {
  /** Whether they are held back or lost. */
  type: "hold" | "drop";
  /** Which kind of message it concerns. */
  kind: "data" | "signal" | "call";
  /** The name of the sender's conductor. Without it, any sender. */
  from?: string;
  /** The name of the receiver's conductor. Without it, any receiver. */
  to?: string;
  /** For data: only the ops of the actions that have these places on their chain. */
  seqs?: [first: number, last: number];
  /** For data: only the ops of this type. */
  opType?: OpType;
  /** @internal Also the `StoreRecord` op of the action after those. Only a migrated replay has it. */
  withNextRecord?: boolean;
  /** @internal Those ops are also taken out of the sender's answers to reads. Only a migrated replay has it. */
  withAnswers?: boolean;
  /** Of signals and calls: only this one, counting from 1. */
  nth?: number;
}

/** An answer other than the usual one to something that Holochain leaves to chance. */
export interface ChanceDeparture {
  /** Tells it from the other deviations. */
  type: "chance";
  /** What is left to chance. */
  chance: Chance;
  /** The answer that this run gives. */
  answer: ChanceAnswer;
  /** Absent if it holds for all nodes. */
  node?: string;
  /** Only at this draw, counting from 1. Without it, at every draw to the end of the run. */
  nth?: number;
}

/** Where a deviation is placed that comes before the test's first call or wait. */
export const START: Point = { when: "before", moment: "start" };

export type FaultType = "drop" | "partition" | "crash";

export function isFault(departure: Departure): departure is Departure & { type: FaultType } {
  return departure.type === "drop" || departure.type === "partition" || departure.type === "crash";
}

/** Whether it holds the ops of one action, or those of one type. */
export function isPartOfPublish(departure: Departure): boolean {
  if (departure.type !== "hold") return false;
  const { seqs, opType } = departure;
  return seqs !== undefined && (opType !== undefined || seqs[0] === seqs[1]);
}

/**
 * The kinds of message that it applies to, as a filter names them. Any answer to a read can be late, but it has all
 * that its sender holds, so single ops are kept back only from publishing and gossip.
 */
export function kindsOf({ kind, seqs, opType, withAnswers }: MessageDeparture): Filter["kind"] {
  return (seqs || opType) && !withAnswers ? ["publish", "gossip"] : kind;
}

export function departureOf({ at: _at, until: _until, ...departure }: Deviation): Departure {
  return departure;
}
