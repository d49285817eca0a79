import type { NodeId } from "../../network/index.js";
import type { Op, OpHash } from "../../protocol/index.js";
import { RetryTimer } from "../work/retry-timer.js";
import type { Space } from "./space.js";

/**
 * Sees to ops that this node has but is no authority for, which gossip therefore never compares: its own, and those
 * that its arc has moved away from. It offers each until one of today's authorities has it.
 */
export class Handover {
  readonly timer: RetryTimer;
  private readonly pending = new Map<OpHash, Op>();
  private readonly takenBy = new Map<OpHash, NodeId>();
  private isRingNew = false;

  constructor(private readonly space: Space) {
    this.timer = new RetryTimer(space.env.clock, space.config.gossipIntervalMs, () => this.round());
  }

  add(ops: readonly Op[]): void {
    if (!this.isNeeded) return;
    for (const op of ops) if (!this.space.isAuthority(op.basis)) this.pending.set(op.hash, op);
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
    const { shard } = this.space;
    const had = hashes.filter((hash) => shard.integrated.has(hash));
    const wanted = hashes.filter((hash) => !shard.has(hash));
    this.space.send(node, { type: "gossip-summary", step: { phase: "taken", had, wanted } });
  }

  taken(node: NodeId, had: OpHash[], wanted: OpHash[] = []): void {
    if (this.pending.size === 0) return;
    for (const hash of had) if (this.pending.delete(hash)) this.takenBy.set(hash, node);
    const ops = wanted.flatMap((hash) => this.pending.get(hash) ?? []);
    if (ops.length > 0) this.space.send(node, { type: "gossip-ops", ops });
  }

  private get isNeeded(): boolean {
    const { arcs, publish } = this.space.config;
    return publish && arcs !== "full" && arcs !== "grow";
  }

  private round(): boolean {
    const { space } = this;
    if (!space.isRunning) return false;
    if (this.isRingNew) this.review();
    const offers = new Map<NodeId, OpHash[]>();
    for (const { hash, basis } of this.pending.values()) {
      if (space.isAuthority(basis)) this.pending.delete(hash);
      else for (const node of space.peers.authoritiesFor(basis)) offers.set(node, pushed(offers.get(node), hash));
    }
    for (const [node, hashes] of offers) space.send(node, { type: "gossip-summary", step: { phase: "offer", hashes } });
    return offers.size > 0;
  }

  private review(): void {
    const { space } = this;
    this.isRingNew = false;
    for (const op of space.owedOps()) {
      const taker = this.takenBy.get(op.hash);
      if (taker === undefined || !space.peers.covers(taker, op.basis)) this.pending.set(op.hash, op);
    }
  }
}

function pushed(hashes: OpHash[] = [], hash: OpHash): OpHash[] {
  hashes.push(hash);
  return hashes;
}
