import { placesOf, type ActionHash, type ChainOp, type ChainOpType } from "../../protocol/index.js";
import { OpsByBasis } from "../chain/op-index.js";

/** Links, updates and deletes, each listed in all its places once any one of its ops is known. */
export class ActionIndex extends OpsByBasis {
  private readonly known = new Set<ActionHash>();

  static covers(type: ChainOpType): boolean {
    return type !== "StoreRecord" && type !== "StoreEntry" && type !== "RegisterAgentActivity";
  }

  override add(op: ChainOp): void {
    if (this.known.has(op.signed.hash)) return;
    for (const place of placesOf(op.signed).filter(({ type }) => ActionIndex.covers(type))) {
      this.known.add(op.signed.hash);
      super.add({ ...op, ...place });
    }
  }
}
