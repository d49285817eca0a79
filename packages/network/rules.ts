import type { OpHash } from "../protocol/index.js";
import type { Message, NodeId } from "./messages.js";
import type { Passage, Rule, RuleHost } from "./rule.js";

/** The rules in force. A message meets them in the order in which they were made. */
export class Rules {
  #places: Place[] = [];
  #made = 0;
  #delayed = 0;

  constructor(private readonly host: RuleHost) {}

  /** While false, a backend may deliver messages without asking. */
  get isActive(): boolean {
    return this.#places.length > 0;
  }

  /** How many messages are waiting out a delay. */
  get delayed(): number {
    return this.#delayed;
  }

  get inForce(): Rule[] {
    return this.#places.map(({ rule }) => rule);
  }

  route(message: Message): void {
    this.#routeAfter(0, message);
  }

  add(rule: Rule): void {
    const order = ++this.#made;
    const passage: Passage = {
      host: this.host,
      pass: (message) => this.#routeAfter(order, message),
      after: (delayMs, run) => {
        this.#delayed++;
        this.host.setTimer(delayMs, () => {
          this.#delayed--;
          run();
        });
      },
      report: (outcome, message, delayMs) => this.host.report?.(outcome, message, rule.name, delayMs),
    };
    this.#places.push({ order, rule, passage });
  }

  /** What it stopped is not sent again until the conductors gossip, so call their `gossipNow` afterwards. */
  remove(rule: Rule): void {
    this.#places = this.#places.filter((place) => place.rule !== rule);
  }

  /** Names the rules that keep an op from a node, given the nodes that have the op. */
  keeping(op: OpHash, to: NodeId, holders: readonly NodeId[]): string[] {
    return this.inForce.filter((rule) => rule.keeps(op, to, holders)).map(({ name }) => name);
  }

  #routeAfter(order: number, message: Message): void {
    for (const place of this.#places) {
      if (place.order > order) return place.rule.apply(message, place.passage);
    }
    this.host.deliver(message);
  }
}

interface Place {
  order: number;
  rule: Rule;
  passage: Passage;
}
