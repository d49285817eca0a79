import { DelayRule } from "./delay.js";
import { DuplicateRule } from "./duplicate.js";
import type { MessageFilter } from "./filter.js";
import { LossRule } from "./loss.js";
import type { Rule } from "./rule.js";

/** Every message takes 300 to 700 ms. */
export function slowNetwork(name: string, filter: MessageFilter): Rule[] {
  return [new DelayRule(name, filter, { delayMs: 300, jitterMs: 400 })];
}

/** One message in 10 is lost, one in 20 comes twice, and each takes 20 to 220 ms. */
export function flakyNetwork(name: string, filter: MessageFilter): Rule[] {
  return [
    new LossRule(name, filter, 0.1),
    new DuplicateRule(name, filter, 0.05),
    new DelayRule(name, filter, { delayMs: 20, jitterMs: 200 }),
  ];
}
