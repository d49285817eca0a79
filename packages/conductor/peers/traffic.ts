import type { Message, NodeId } from "../../network/index.js";
import type { DnaHash, Timestamp } from "../../protocol/index.js";
import type { Runtime } from "../work/runtime.js";

export interface Contact {
  openedAt: Timestamp;
  sent: number;
  received: number;
  /** A round is complete when the two have found that they agree. */
  gossip: Map<DnaHash, { lastAt: Timestamp; completedRounds: number }>;
}

/** Sends this node's messages, and counts what has passed between it and each other node since it started. */
export class Traffic {
  readonly contacts = new Map<NodeId, Contact>();

  constructor(
    private readonly runtime: Runtime,
    private readonly receive: (message: Message) => void,
  ) {}

  /** Between two agents of this conductor a message never meets the network. */
  post(message: Message, call: string | undefined): void {
    const { env, stages } = this.runtime;
    if (message.to === message.from) return stages.start("call", () => this.receive(message));
    if (call !== undefined) env.record?.({ type: "message-sent", message: message.id, call });
    this.note(message);
    env.send(message);
  }

  note({ from, to, dna, body }: Message): void {
    const { env, config } = this.runtime;
    if (from === to) return;
    const isSent = from === config.node;
    const peer = isSent ? to : from;
    let contact = this.contacts.get(peer);
    if (!contact) {
      contact = { openedAt: env.clock.nowUs(), sent: 0, received: 0, gossip: new Map() };
      this.contacts.set(peer, contact);
    }
    if (isSent) contact.sent += 1;
    else contact.received += 1;
    if (body.type !== "gossip-summary") return;
    const completedRounds = (contact.gossip.get(dna)?.completedRounds ?? 0) + (body.step.phase === "agreed" ? 1 : 0);
    contact.gossip.set(dna, { lastAt: env.clock.nowUs(), completedRounds });
  }
}
