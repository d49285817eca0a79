import type { Chance, Task } from "../../conductor/index.js";
import type { Message, NodeId } from "../../network/index.js";

/** Makes every decision of a simulation. Replay, search and shrinking are choosers. */
export interface Chooser {
  /** A whole number below `choice.count`. 0 always means "in order, no fault". It is not asked when `count` is 1. */
  choose(choice: Choice): number;
  /** If true, it is also asked for the fate of each message that is about to arrive. */
  readonly injectsFaults?: boolean;
  /** If true, each op of a publish travels by itself, as on Holochain, so that any can overtake another. */
  readonly scattersOps?: boolean;
}

export type Choice = NextChoice | FateChoice | ChanceChoice | AmountChoice | LuckChoice;

/** What happens next. Valid only until `choose` returns. */
export interface NextChoice {
  type: "next";
  label: "next";
  count: number;
  /** Candidates come in the order of RANKS, and within a rank by how long they have waited. */
  candidate(index: number): Step;
  countOf(rank: Rank): number;
  /** Of the step before, timers aside. */
  previous?: Rank;
}

/** Indexes FATES. */
export interface FateChoice {
  type: "fate";
  label: string;
  count: number;
  message: Message;
}

/** Whether a rule with a rate strikes: 1 if it does. */
export interface ChanceChoice {
  type: "chance";
  label: string;
  count: 2;
  probability: number;
  message: Message;
}

/** A rule's jitter, in milliseconds. */
export interface AmountChoice {
  type: "amount";
  label: string;
  count: number;
  message: Message;
}

/** Something that Holochain leaves to chance. Indexes that entry of CHANCES. */
export interface LuckChoice {
  type: "luck";
  label: Chance;
  count: number;
}

export const FATES = ["deliver", "lose", "duplicate"] as const;

/**
 * The calm schedule takes the first rank that has anything waiting: data spreads and is integrated before a signal or
 * a remote call is acted on, the test hears of nothing until then, and time passes only when all else is done.
 */
export const RANKS = ["data", "calls", "answers", "requests", "time"] as const;
export type Rank = (typeof RANKS)[number];

/**
 * One thing that can happen. Steps of one `lane` (a link, a workflow or a socket) happen in order, so only the first
 * of each is a candidate. A lane's name is the same in every run: `alice>bob:publish`, `bob:validation`.
 */
export type Step = { lane: string; rank: Rank } & (
  | { type: "message"; node: NodeId; message: Message }
  | { type: "task"; node: NodeId; task: Task["kind"] }
  /** A frame from the test's client to a conductor; null closes the socket. */
  | { type: "request"; node: NodeId; frame: Uint8Array | null }
  /** A response or a signal from a conductor to the test's client. */
  | { type: "answer"; node: NodeId; frame: Uint8Array | null }
  /** The clock moves on to the next timer, although other steps are waiting. */
  | { type: "timer"; node: NodeId | null; purpose: string; inMs: number }
);
