import type { NodeId } from "../../network/index.js";
import { entryTypeOf, type ChainOp, type Op, type OpHash, type ReceiptSet } from "../../protocol/index.js";
import type { Receipts } from "../changes.js";
import type { Space } from "./space.js";

const DEFAULT_REQUIRED_VALIDATIONS = 5;

/** Tells authors what became of their ops here, and keeps what others have told this node. */
export class ValidationReceipts {
  // Few zomes ever ask, so receipts are sorted by op only when one does.
  private unsorted: Receipts[] = [];
  private readonly byOp = new Map<OpHash, ReceiptSet["receipts"]>();

  constructor(private readonly space: Space) {}

  owe(ops: readonly Op[]): void {
    const { space } = this;
    const byNode = new Map<NodeId, Receipts["receipts"]>();
    for (const op of ops) {
      const node = op.type === "Warrant" ? undefined : space.peers.nodeOf(op.signed.action.author);
      if (node === undefined || node === space.config.node) continue;
      const receipts = byNode.get(node) ?? [];
      byNode.set(node, receipts);
      receipts.push({ op: op.hash, status: space.shard.isRejected(op.hash) ? "Rejected" : "Valid" });
    }
    const validators = space.agents;
    for (const [node, receipts] of byNode) space.send(node, { type: "receipts", validators, receipts });
  }

  add(receipts: Receipts): void {
    this.unsorted.push(receipts);
  }

  /** Only the ops that have at least one receipt. */
  of(ops: readonly ChainOp[]): ReceiptSet[] {
    this.sort();
    return ops.flatMap((op) => {
      const receipts = this.byOp.get(op.hash);
      return receipts
        ? [{ op: op.hash, opType: op.type, isComplete: receipts.length >= this.required(op), receipts }]
        : [];
    });
  }

  private sort(): void {
    for (const { validators, receipts } of this.unsorted) {
      for (const { op, status } of receipts) {
        const known = this.byOp.get(op) ?? [];
        const isRepeat = known.some((receipt) => receipt.validators[0] === validators[0]);
        if (!isRepeat) this.byOp.set(op, [...known, { status, validators }]);
      }
    }
    this.unsorted = [];
  }

  private required({ signed }: ChainOp): number {
    const type = entryTypeOf(signed.action);
    return (type && this.space.zomes.entryDef(type)?.requiredValidations) ?? DEFAULT_REQUIRED_VALIDATIONS;
  }
}
