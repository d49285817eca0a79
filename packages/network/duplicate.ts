import { split, type MessageFilter } from "./filter.js";
import type { Message } from "./messages.js";
import type { Passage, Rule } from "./rule.js";

/** Sends a share of what matches twice. */
export class DuplicateRule implements Rule {
  constructor(
    readonly name: string,
    private readonly filter: MessageFilter,
    private readonly rate: number = 1,
  ) {}

  apply(message: Message, passage: Passage): void {
    const { matched } = split(message, this.filter);
    passage.pass(message);
    if (!matched || (this.rate < 1 && !passage.host.chance("duplicate", this.rate, matched))) return;
    passage.report("duplicated", matched);
    passage.pass(matched);
  }

  keeps(): boolean {
    return false;
  }
}
