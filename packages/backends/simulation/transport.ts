import type { ConductorCore } from "../../conductor/index.js";
import { MESSAGE_KINDS, Rules, type Message, type NodeId } from "../../network/index.js";
import type { EventLog } from "../../trace/index.js";
import { FATES } from "./chooser.js";
import type { Scheduler } from "./scheduler.js";

/** Carries messages between conductors, by reference. The rules see each one at the moment when it would arrive. */
export class Transport {
  readonly rules: Rules;
  readonly #inFlight = new Map<NodeId, number>();
  readonly #callsByLink = new Map<string, number>();
  #isArriving = false;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly conductorOf: (node: NodeId) => ConductorCore | undefined,
    private readonly log: EventLog | undefined,
  ) {
    this.rules = new Rules({
      // What a rule lets go later keeps the order in which it was let go.
      deliver: (message) =>
        this.#isArriving
          ? this.#deliver(message)
          : this.#queue(message, `${message.to}:released`, "data", () => this.#deliver(message)),
      bounce: (message) => this.#bounce(message),
      setTimer: (delayMs, run) => void scheduler.setTimer(delayMs, "delay", null, run),
      chance: (fault, probability, message) =>
        scheduler.choose({ type: "chance", label: `${fault} ${linkOf(message)}`, count: 2, probability, message }) > 0,
      jitterMs: (maxMs, message) =>
        scheduler.choose({ type: "amount", label: `jitter ${linkOf(message)}`, count: Math.floor(maxMs) + 1, message }),
      report: (outcome, message, rule, delayMs) =>
        log?.record(message.from, { type: "message", outcome, message, rule, delayMs }),
    });
  }

  /** By receiver, gossip's summaries aside. */
  inFlight(): Map<NodeId, number> {
    return new Map(this.#inFlight);
  }

  send(message: Message): void {
    this.log?.record(message.from, { type: "message", outcome: "sent", message });
    const link = linkOf(message);
    const kind = MESSAGE_KINDS[message.body.type];
    if (message.body.type === "publish" && this.scheduler.chooser.scattersOps) {
      for (const op of message.body.ops) {
        const part: Message = { ...message, body: { type: "publish", ops: [op] } };
        this.#queue(part, `${link}/${op.hash}`, "data", () => this.#arrive(part));
      }
      return;
    }
    if (kind !== "signal" && kind !== "call") return this.#queue(message, link, "data", () => this.#arrive(message));
    // Holochain handles each of these in a task of its own, so one can overtake another.
    const ordinal = (this.#callsByLink.get(link) ?? 0) + 1;
    this.#callsByLink.set(link, ordinal);
    this.#queue(message, `${link}/${ordinal}`, "calls", () => this.#arrive(message));
  }

  #queue(message: Message, lane: string, rank: "data" | "calls", arrive: () => void): void {
    this.#countInFlight(message, 1);
    const run = (): void => {
      this.#countInFlight(message, -1);
      arrive();
    };
    this.scheduler.add({ type: "message", lane, rank, node: message.to, message, run });
  }

  #countInFlight({ to, body }: Message, change: number): void {
    if (body.type === "gossip-summary") return;
    const count = (this.#inFlight.get(to) ?? 0) + change;
    if (count > 0) this.#inFlight.set(to, count);
    else this.#inFlight.delete(to);
  }

  #arrive(message: Message): void {
    const fate = this.#fateOf(message);
    if (fate !== "deliver") {
      const outcome = fate === "lose" ? "dropped" : "duplicated";
      this.log?.record(message.from, { type: "message", outcome, message, rule: "the schedule" });
    }
    if (fate === "lose") return;
    this.#isArriving = true;
    try {
      this.rules.route(message);
      if (fate === "duplicate") this.rules.route(message);
    } finally {
      this.#isArriving = false;
    }
  }

  #fateOf(message: Message): (typeof FATES)[number] {
    if (!this.scheduler.chooser.injectsFaults) return "deliver";
    return FATES[
      this.scheduler.choose({ type: "fate", label: `fate ${linkOf(message)}`, count: FATES.length, message })
    ];
  }

  #deliver(message: Message): void {
    const receiver = this.conductorOf(message.to);
    if (!receiver) return this.#bounce(message);
    this.log?.record(message.to, { type: "message", outcome: "delivered", message });
    receiver.receive(message);
  }

  #bounce(message: Message): void {
    this.log?.record(message.from, { type: "message", outcome: "bounced", message });
    this.conductorOf(message.from)?.undeliverable(message);
  }
}

function linkOf({ from, to, body }: Message): string {
  return `${from}>${to}:${MESSAGE_KINDS[body.type]}`;
}
