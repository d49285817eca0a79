import type { OpHash } from "../protocol/index.js";
import type { Message, NodeId } from "./messages.js";

/** Stands in the way of messages until it is removed. */
export interface Rule {
  /** As the user would write it: `hold({ to: bob })`. */
  readonly name: string;
  /** Passes on whatever part of the message may go on, now or later. */
  apply(message: Message, passage: Passage): void;
  /** Whether it keeps an op from a node, given the nodes that have the op. */
  keeps(op: OpHash, to: NodeId, holders: readonly NodeId[]): boolean;
}

/** A rule's place on the way from sender to receiver. */
export interface Passage {
  readonly host: RuleHost;
  /** Hands a message to the rules made later, and then to its receiver. */
  pass(message: Message): void;
  /** Sits out a delay, during which one message counts as delayed. */
  after(delayMs: number, run: () => void): void;
  report(outcome: Outcome, message: Message, delayMs?: number): void;
}

export type Outcome = "held" | "released" | "dropped" | "delayed" | "duplicated";

/** What a backend lends to the rules. */
export interface RuleHost {
  /** The message has passed every rule. Messages to one node must reach it in the order given. */
  deliver(message: Message): void;
  /** Tells the sender at once that the receiver cannot be reached. */
  bounce(message: Message): void;
  setTimer(delayMs: number, run: () => void): void;
  /** True with the given probability. */
  chance(fault: "loss" | "duplicate", probability: number, message: Message): boolean;
  /** A whole number from 0 to `maxMs`. */
  jitterMs(maxMs: number, message: Message): number;
  /** `message` is the part that the rule acted on. */
  report?(outcome: Outcome, message: Message, rule: string, delayMs?: number): void;
}
