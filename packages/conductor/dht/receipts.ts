import type { NodeId } from "../../network/index.js";
import { entryTypeOf, type ChainOp, type OpHash, type ReceiptSet } from "../../protocol/index.js";
import { append } from "../base/append.js";
import type { Receipts } from "../base/changes.js";
import type { Member } from "./member.js";
import type { HeldOp } from "./shard.js";

const DEFAULT_REQUIRED_VALIDATIONS = 5;

/** Tells authors what became of their ops here, and keeps what others have told this node. */
export class ValidationReceipts {
  // Few zomes ever ask, so receipts are sorted by op only when one does.
  private unsorted: Receipts[] = [];
  private readonly byOp = new Map<OpHash, ReceiptSet["receipts"]>();

  constructor(private readonly member: Member) {}

  owe(integrated: readonly HeldOp[]): void {
    const { member } = this;
    const byNode = new Map<NodeId, Receipts["receipts"]>();
    for (const { op, isPublished } of integrated) {
      if (!isPublished && !member.behaviour.sendsReceiptsForGossip) continue;
      const node = op.type === "Warrant" ? undefined : member.peers.nodeOf(op.signed.action.author);
      if (node === undefined || node === member.config.node) continue;
      append(byNode, node, { op: op.hash, status: member.shard.isRejected(op.hash) ? "Rejected" : "Valid" });
    }
    const validators = member.agents;
    for (const [node, receipts] of byNode) member.messenger.send(node, { type: "receipts", validators, receipts });
  }

  receive({ validators, receipts }: Receipts): void {
    this.member.runtime.save({ type: "space-receipts", dna: this.member.dna, validators, receipts });
    this.add({ validators, receipts });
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
    return (type && this.member.zomes.entryDef(type)?.requiredValidations) ?? DEFAULT_REQUIRED_VALIDATIONS;
  }
}
