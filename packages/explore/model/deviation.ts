import type { Point } from "../../scenario/index.js";
import type { Stage } from "../../conductor/index.js";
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
  | { type: "pause"; node: string; stage: Stage }
  /** A call that was made together with others is sent after them. */
  | { type: "late"; delayMs: number }
  | { type: "partition"; node: string }
  /** The conductor is killed and started again at once. */
  | { type: "crash"; node: string };

export interface MessageDeparture {
  type: "hold" | "drop";
  kind: "data" | "signal" | "call";
  from?: string;
  to?: string;
  /** Of data: only the ops of the actions with these numbers, or of this type. */
  seqs?: [first: number, last: number];
  opType?: OpType;
  /** Of signals and calls: only this one, counting from 1. */
  nth?: number;
}

export type FaultType = "drop" | "partition" | "crash";

export function isFault(departure: Departure): departure is Departure & { type: FaultType } {
  return departure.type === "drop" || departure.type === "partition" || departure.type === "crash";
}

export function departureOf({ at: _at, until: _until, ...departure }: Deviation): Departure {
  return departure;
}
