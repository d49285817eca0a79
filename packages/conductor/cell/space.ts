import type { NodeId } from "../../network/index.js";
import type { AgentKey, Op, OpHash } from "../../protocol/index.js";
import type { SpaceChange } from "../base/changes.js";
import { Fetcher } from "../dht/fetcher.js";
import { Gossip } from "../dht/gossip.js";
import { Handover } from "../dht/handover.js";
import { Member } from "../dht/member.js";
import { Publisher } from "../dht/publisher.js";
import { ValidationReceipts } from "../dht/receipts.js";
import { timeOf, type HeldOp } from "../dht/shard.js";
import { Intake } from "../validation/intake.js";
import { Warrants } from "../validation/warrants.js";

/** A member of one DNA's network with its workflows, joined up. All a conductor's cells of that DNA share it. */
export class Space extends Member {
  readonly fetcher: Fetcher = new Fetcher(this, () => this.intake);
  readonly intake: Intake = new Intake(this, (batch) => this.integrate(batch));
  readonly publisher = new Publisher(this, (ops) => this.served(this.holdOwn(ops)));
  readonly gossip = new Gossip(this);
  readonly handover = new Handover(this);
  readonly receipts = new ValidationReceipts(this);
  private readonly warrants = new Warrants(this, (op) => {
    this.store([op], []);
    this.publisher.publish([op]);
  });

  override join(agent: AgentKey): void {
    super.join(agent);
    this.met(this.config.node);
    this.intake.validation.retrySoon();
  }

  /** There is news of a node's agents or arcs. */
  met(node: NodeId): void {
    this.gossip.met(node);
    this.handover.peersChanged();
  }

  /** An author keeps its own ops unless it is to hold nothing. Returns those that were new. */
  holdOwn(ops: readonly Op[]): Op[] {
    this.handover.add(ops);
    if (this.config.arcs === "empty") return [];
    for (const op of ops) this.noteContent(op);
    return ops.filter((op) => this.shard.integrate(op, timeOf(op)));
  }

  override apply(change: SpaceChange): void {
    if (change.type === "space-receipts") return this.receipts.add(change);
    super.apply(change);
    if (change.type === "space-integrated") this.handover.add(change.ops);
  }

  close(): void {
    this.intake.close();
    this.publisher.workflow.close();
    this.gossip.timer.stop();
    this.handover.timer.stop();
  }

  private integrate(batch: HeldOp[]): void {
    const ops = batch.map(({ op }) => op);
    const rejections: [OpHash, string][] = [];
    for (const { op, reason } of batch) if (reason !== undefined) rejections.push([op.hash, reason]);
    this.store(ops, rejections);
    this.receipts.owe(batch);
    for (const { op, reason } of batch) this.warrants.review(op, reason);
  }

  private store(ops: Op[], rejections: [OpHash, string][]): void {
    this.keep({ type: "space-integrated", dna: this.dna, atUs: this.env.clock.nowUs(), ops, rejections });
    this.served(ops);
  }

  /** Tells all who care that these ops are now served. */
  private served(ops: readonly Op[]): void {
    if (ops.length === 0) return;
    this.env.record?.({ type: "ops-integrated", dna: this.dna, ops: ops.map((op) => op.hash) });
    for (const op of ops) this.intake.validation.wakeDependents(op);
    this.gossip.soon();
  }
}
