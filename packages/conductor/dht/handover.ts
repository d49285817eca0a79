import type { NodeId } from "../../network/index.js";
import type { Op, OpHash } from "../../protocol/index.js";
import { append } from "../base/append.js";
import { RetryTimer } from "../work/retry-timer.js";
import type { Member } from "./member.js";

/**
 * Sees to ops that this node has but is no authority for, which gossip therefore never compares: its own, and those
 * that its arc has moved away from. It offers each until one of today's authorities has it.
 */
export class Handover {
  readonly timer: RetryTimer;
  private readonly pending = new Map<OpHash, Op>();
  private readonly takenBy = new Map<OpHash, NodeId>();
  private isRingNew = false;

  constructor(private readonly member: Member) {
    this.timer = new RetryTimer(member.env.clock, member.config.gossipIntervalMs, () => this.round());
  }

  add(ops: readonly Op[]): void {
    if (!this.isNeeded) return;
    for (const op of ops) if (!this.member.isAuthority(op.basis)) this.pending.set(op.hash, op);
    if (this.pending.size > 0) this.timer.soon();
  }

  peersChanged(): void {
    if (!this.isNeeded) return;
    this.isRingNew = true;
    this.timer.soon();
  }

  now(): void {
    if (this.isNeeded && this.round()) this.timer.soon();
  }

  offered(node: NodeId, hashes: OpHash[]): void {
    const { shard } = this.member;
    const had = hashes.filter((hash) => shard.integrated.has(hash));
    const wanted = hashes.filter((hash) => !shard.has(hash));
    this.member.messenger.send(node, { type: "gossip-summary", step: { phase: "taken", had, wanted } });
  }

  taken(node: NodeId, had: OpHash[], wanted: OpHash[] = []): void {
    if (this.pending.size === 0) return;
    for (const hash of had) if (this.pending.delete(hash)) this.takenBy.set(hash, node);
    const ops = wanted.flatMap((hash) => this.pending.get(hash) ?? []);
    if (ops.length > 0) this.member.messenger.send(node, { type: "gossip-ops", ops });
  }

  private get isNeeded(): boolean {
    const { arcs, publish } = this.member.config;
    return publish && arcs !== "full" && arcs !== "grow";
  }

  private round(): boolean {
    const { member } = this;
    if (!member.isRunning) return false;
    if (this.isRingNew) this.review();
    const offers = new Map<NodeId, OpHash[]>();
    for (const { hash, basis } of this.pending.values()) {
      if (member.isAuthority(basis)) this.pending.delete(hash);
      else for (const node of member.peers.authoritiesFor(basis)) append(offers, node, hash);
    }
    for (const [node, hashes] of offers)
      member.messenger.send(node, { type: "gossip-summary", step: { phase: "offer", hashes } });
    return offers.size > 0;
  }

  private review(): void {
    const { member } = this;
    this.isRingNew = false;
    for (const op of member.owedOps()) {
      const taker = this.takenBy.get(op.hash);
      if (taker === undefined || !member.peers.covers(taker, op.basis)) this.pending.set(op.hash, op);
    }
  }
}
