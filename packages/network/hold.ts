import type { Op, OpHash } from "../protocol/index.js";
import { opsIn, split, withOps, type MessageFilter } from "./filter.js";
import { passRest } from "./loss.js";
import type { Message, NodeId } from "./messages.js";
import type { Passage, Rule } from "./rule.js";

export interface Held {
  /** Counts from 1 within its hold. The parts of one message share the message's own id. */
  readonly id: number;
  readonly message: Message;
}

/**
 * Keeps messages until told what to do with them. Gossip offers a missing op for ever, so each op is kept once for
 * each receiver. Gossip's summaries go through: they carry no data, and would be stale when released.
 */
export class HoldRule implements Rule {
  /** Called after each message that it takes. */
  onHeld?: () => void;
  readonly #held = new Map<number, Held>();
  readonly #pushedOps = new Set<string>();
  #taken = 0;
  #passage?: Passage;

  constructor(
    readonly name: string,
    private readonly filter: MessageFilter,
  ) {}

  apply(message: Message, passage: Passage): void {
    this.#passage = passage;
    if (message.body.type === "gossip-summary") return passage.pass(message);
    const parts = split(message, this.filter);
    const fresh = parts.matched && this.#withoutRepeats(parts.matched);
    if (fresh) {
      const id = ++this.#taken;
      this.#held.set(id, { id, message: fresh });
      passage.report("held", fresh);
    }
    if (parts.matched && !fresh) passage.report("dropped", parts.matched);
    passRest(parts, this.filter, passage);
    if (fresh) this.onHeld?.();
  }

  keeps(op: OpHash, to: NodeId): boolean {
    return this.#pushedOps.has(to + op);
  }

  /** Oldest first. */
  list(): Held[] {
    return [...this.#held.values()];
  }

  has(id: number): boolean {
    return this.#held.has(id);
  }

  /** Lets one message go on, or with a filter only the part of it that matches. */
  release(id: number, part?: MessageFilter): void {
    const message = this.#take(id, part);
    if (!message) return;
    this.#passage?.report("released", message);
    this.#passage?.pass(message);
  }

  drop(id: number, part?: MessageFilter): void {
    const message = this.#take(id, part);
    if (message) this.#passage?.report("dropped", message);
  }

  #take(id: number, part: MessageFilter = {}): Message | null {
    const held = this.#held.get(id);
    if (!held) return null;
    const { matched, rest } = split(held.message, part);
    if (rest) this.#held.set(id, { id, message: rest });
    else this.#held.delete(id);
    if (matched && isPush(matched)) for (const op of opsIn(matched)) this.#pushedOps.delete(matched.to + op.hash);
    return matched;
  }

  #withoutRepeats(message: Message): Message | null {
    if (!isPush(message)) return message;
    const ops = opsIn(message);
    const fresh: Op[] = ops.filter((op) => !this.#pushedOps.has(message.to + op.hash));
    for (const op of fresh) this.#pushedOps.add(message.to + op.hash);
    if (fresh.length === 0) return null;
    return fresh.length === ops.length ? message : withOps(message, fresh);
  }
}

function isPush({ body }: Message): boolean {
  return body.type === "publish" || body.type === "gossip-ops";
}
