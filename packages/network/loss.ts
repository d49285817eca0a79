import type { OpHash } from "../protocol/index.js";
import { coversLink, looksInside, opsIn, split, withOps, type MessageFilter, type Split } from "./filter.js";
import type { Message, NodeId } from "./messages.js";
import type { Passage, Rule } from "./rule.js";

/** Loses a share of what matches: all of it at the rate 1. */
export class LossRule implements Rule {
  readonly #lostOps = new Set<string>();

  constructor(
    readonly name: string,
    private readonly filter: MessageFilter,
    private readonly rate: number = 1,
  ) {}

  apply(message: Message, passage: Passage): void {
    const parts = split(message, this.filter);
    if (!parts.matched || (this.rate < 1 && !passage.host.chance("loss", this.rate, parts.matched))) {
      return passage.pass(message);
    }
    for (const op of opsIn(parts.matched)) this.#lostOps.add(message.to + op.hash);
    passage.report("dropped", parts.matched);
    passRest(parts, this.filter, passage);
  }

  keeps(op: OpHash, to: NodeId, holders: readonly NodeId[]): boolean {
    if (this.#lostOps.has(to + op)) return true;
    // Gossip needs both directions, and with its summaries lost the op is never even offered.
    const { filter } = this;
    if (looksInside(filter) || filter.kinds?.has("gossip") === false) return false;
    return holders.some((holder) => coversLink(filter, holder, to) || coversLink(filter, to, holder));
  }
}

/** A get whose ops were picked out is still answered, as if the authority did not have them yet. */
export function passRest({ matched, rest }: Split, filter: MessageFilter, passage: Passage): void {
  if (rest) return passage.pass(rest);
  const picksOps = filter.opTypes !== undefined || filter.hashes !== undefined;
  if (picksOps && matched?.body.type === "get-response") passage.pass(withOps(matched, []));
}
