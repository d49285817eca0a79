import type { Message, NodeId } from "../../network/index.js";
import type { DnaHash, Timestamp } from "../../protocol/index.js";
import type { Clock } from "../environment.js";

export interface Contact {
  openedAt: Timestamp;
  sent: number;
  received: number;
  /** A round is complete when the two have found that they agree. */
  gossip: Map<DnaHash, { lastAt: Timestamp; completedRounds: number }>;
}

/** What has passed between this node and each other one since it started. */
export class Traffic {
  readonly contacts = new Map<NodeId, Contact>();

  constructor(
    private readonly node: NodeId,
    private readonly clock: Clock,
  ) {}

  note({ from, to, dna, body }: Message): void {
    if (from === to) return;
    const isSent = from === this.node;
    const peer = isSent ? to : from;
    let contact = this.contacts.get(peer);
    if (!contact) {
      contact = { openedAt: this.clock.nowUs(), sent: 0, received: 0, gossip: new Map() };
      this.contacts.set(peer, contact);
    }
    if (isSent) contact.sent += 1;
    else contact.received += 1;
    if (body.type !== "gossip-summary") return;
    const completedRounds = (contact.gossip.get(dna)?.completedRounds ?? 0) + (body.step.phase === "agreed" ? 1 : 0);
    contact.gossip.set(dna, { lastAt: this.clock.nowUs(), completedRounds });
  }
}
