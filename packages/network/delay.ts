import { split, type MessageFilter } from "./filter.js";
import type { Message } from "./messages.js";
import type { Passage, Rule } from "./rule.js";

export interface Latency {
  delayMs: number;
  /** Up to this much more, drawn for each message, so that one can overtake another. */
  jitterMs: number;
}

export class DelayRule implements Rule {
  constructor(
    readonly name: string,
    private readonly filter: MessageFilter,
    private readonly latency: Latency,
  ) {}

  apply(message: Message, passage: Passage): void {
    const { matched, rest } = split(message, this.filter);
    if (!matched) return passage.pass(message);
    // A request has one answer, so the whole of it waits.
    const late = message.body.type === "get-response" ? message : matched;
    const { delayMs, jitterMs } = this.latency;
    const totalMs = delayMs + (jitterMs > 0 ? passage.host.jitterMs(jitterMs, late) : 0);
    passage.report("delayed", late, totalMs);
    passage.after(totalMs, () => passage.pass(late));
    if (rest && late !== message) passage.pass(rest);
  }

  keeps(): boolean {
    return false;
  }
}
