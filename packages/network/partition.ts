import type { OpHash } from "../protocol/index.js";
import type { Message, NodeId } from "./messages.js";
import type { Passage, Rule } from "./rule.js";

export interface Cut {
  /** Nodes that are on no side reach everyone, unless `isolates`. */
  sides: readonly (readonly NodeId[])[];
  /** Only what goes from an earlier side to a later one is lost. */
  isOneWay?: boolean;
  /** All other nodes, also those added later, form one more side. */
  isolates?: boolean;
  /** Senders learn at once that there is no way through, as when a machine has no network at all. */
  bounces?: boolean;
}

export class PartitionRule implements Rule {
  readonly #sideOf = new Map<NodeId, number>();
  readonly #others: number | undefined;

  constructor(
    readonly name: string,
    private readonly cut: Cut,
  ) {
    cut.sides.forEach((side, index) => side.forEach((node) => this.#sideOf.set(node, index)));
    this.#others = cut.isolates ? cut.sides.length : undefined;
  }

  apply(message: Message, passage: Passage): void {
    if (!this.separates(message.from, message.to)) return passage.pass(message);
    passage.report("dropped", message);
    if (this.cut.bounces) passage.host.bounce(message);
  }

  /** Gossip is a conversation, so a cut in either direction stops it. */
  keeps(_op: OpHash, to: NodeId, holders: readonly NodeId[]): boolean {
    return holders.some((holder) => this.separates(holder, to) || this.separates(to, holder));
  }

  separates(from: NodeId, to: NodeId): boolean {
    const sender = this.#sideOf.get(from) ?? this.#others;
    const receiver = this.#sideOf.get(to) ?? this.#others;
    if (sender === undefined || receiver === undefined) return false;
    return this.cut.isOneWay ? sender < receiver : sender !== receiver;
  }
}
