import type {
  AgentKey,
  ChainOp,
  LinkableHash,
  Op,
  OpHash,
  Timestamp,
  ValidationStatus,
  WarrantOp,
} from "../../protocol/index.js";
import { append } from "../base/append.js";
import { Content, OpsByBasis } from "../chain/op-index.js";
import { ActionIndex } from "./action-index.js";
import { OpSummary } from "./op-summary.js";

export type OpState = "queued" | "waiting" | "validated" | "integrated";

export interface HeldOp {
  readonly op: Op;
  state: OpState;
  status: ValidationStatus | null;
  receivedAt: Timestamp;
  integratedAt: Timestamp | null;
  /** Why it was rejected, or why it cannot be validated. */
  reason?: string;
  missing?: LinkableHash[];
  /** It came from its author by publishing, rather than only by gossip. */
  isPublished?: boolean;
  isSystemValid?: true;
}

/** What one node has of a DHT: ops in limbo, ops it has integrated, and ops it has fetched from authorities. */
export class Shard {
  readonly limbo = new Map<OpHash, HeldOp>();
  readonly integrated = new Map<OpHash, Op>();
  readonly inOrder: Op[] = [];
  readonly summary = new OpSummary();
  readonly integratedByBasis = new OpsByBasis();
  readonly cacheByBasis = new OpsByBasis();
  /** Integrated and cached ops together. Null on a Holochain line that reads by op. */
  readonly byAction: ActionIndex | null;
  /** Of every op, validated or not: a hash proves its content, though not its validity. */
  readonly content = new Content();
  /** When each integrated op arrived and was integrated, in their order: far smaller than an object for each. */
  private readonly times: Timestamp[] = [];
  private readonly cached = new Set<OpHash>();
  private readonly rejections = new Map<OpHash, string>();
  private readonly warrants = new Map<AgentKey, WarrantOp[]>();

  constructor(readsByAction: boolean) {
    this.byAction = readsByAction ? new ActionIndex() : null;
  }

  has(hash: OpHash): boolean {
    return this.integrated.has(hash) || this.limbo.has(hash);
  }

  isRejected(hash: OpHash): boolean {
    return this.rejections.size > 0 && this.rejections.has(hash);
  }

  /** False if it was integrated before. */
  integrate(op: Op, atUs: Timestamp, rejection?: string): boolean {
    if (this.integrated.has(op.hash)) return false;
    this.times.push(this.limbo.get(op.hash)?.receivedAt ?? atUs, atUs);
    this.limbo.delete(op.hash);
    this.integrated.set(op.hash, op);
    this.inOrder.push(op);
    this.summary.add(op.hash);
    if (rejection !== undefined) this.rejections.set(op.hash, rejection);
    if (op.type !== "Warrant") {
      this.integratedByBasis.add(op);
      this.byAction?.add(op);
    } else if (rejection === undefined) append(this.warrants, op.signed.warrant.warrantee, op);
    return true;
  }

  isCached(hash: OpHash): boolean {
    return this.cached.has(hash);
  }

  cache(op: ChainOp, isRejected: boolean): void {
    if (this.cached.has(op.hash)) return;
    this.cached.add(op.hash);
    this.cacheByBasis.add(op);
    this.byAction?.add(op);
    if (isRejected && !this.has(op.hash)) this.rejections.set(op.hash, "An authority rejected it");
  }

  warrantsAgainst(agent: AgentKey): WarrantOp[] {
    return this.warrants.get(agent) ?? [];
  }

  allWarrants(): WarrantOp[] {
    return [...this.warrants.values()].flat();
  }

  *held(): Iterable<HeldOp> {
    let index = 0;
    for (const op of this.inOrder) {
      const reason = this.rejections.get(op.hash);
      const [receivedAt, integratedAt] = [this.times[index++], this.times[index++]];
      const status = reason === undefined ? "Valid" : "Rejected";
      yield { op, state: "integrated", status, reason, receivedAt, integratedAt };
    }
    yield* this.limbo.values();
  }
}

export function authorOf(op: Op): AgentKey {
  return op.type === "Warrant" ? op.signed.warrant.author : op.signed.action.author;
}

export function timeOf(op: Op): Timestamp {
  return op.type === "Warrant" ? op.signed.warrant.timestamp : op.signed.action.timestamp;
}
