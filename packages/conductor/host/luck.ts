import type { Behaviour, LinkableHash } from "../../protocol/index.js";
import type { Eventual } from "../../ribosome/index.js";
import { type ChanceAnswer, LATE_READ_US, SIGNAL_BUFFER } from "../base/chance.js";
import type { Environment } from "../base/environment.js";
import { type Arrange, inOrder } from "../dht/list-order.js";
import type { Pace } from "./pace.js";

/** Draws what chance decides within one running call, and tells the trace where the call depended on it. */
export class Luck {
  private hasActed = false;
  private signals = 0;

  constructor(
    private readonly env: Pick<Environment, "chance" | "defer" | "record">,
    private readonly call: string,
    private readonly pace: Pace,
  ) {}

  /** The call has done something that others can notice and answer. */
  acted(): void {
    this.hasActed = true;
  }

  /** Settles when the read may be made. A first read that is late is only a call that is late, so it never waits. */
  beforeRead(fn: string): Eventual<void> {
    const answer = this.hasActed ? this.env.chance("next read") : "at once";
    this.hasActed = true;
    if (answer === "at once") return;
    this.env.record?.({ type: "luck", chance: "next read", answer, call: this.call, fn });
    if (answer === "after other work") return new Promise((run) => this.env.defer({ kind: "call", run }));
    this.pace.linger(LATE_READ_US);
    return this.pace.catchUp();
  }

  /** For the lists of one read. The order is drawn once, and only if one of them has several items. */
  orderFor(fn: string, hash: LinkableHash, chance: Behaviour["listOrder"]): Arrange {
    let order: ChanceAnswer<typeof chance> | undefined;
    return (items, hashOf) => {
      if (items.length < 2) return items;
      if (order === undefined) {
        order = this.env.chance(chance);
        this.env.record?.({ type: "luck", chance, answer: order, call: this.call, fn, hash });
      }
      return inOrder(order, items, hashOf);
    };
  }

  /** Which signals are lost is drawn as they leave for each client. Here it is only noted that some could be. */
  signalEmitted(): void {
    if (++this.signals === SIGNAL_BUFFER + 1)
      this.env.record?.({ type: "luck", chance: "signal in a burst", answer: "arrives", call: this.call });
  }
}
