import { carriesEntry, entryHashOf, entryTypeOf, isPrivate } from "./model/entry-of-action.js";
import type { Codec } from "./codec/codec.js";
import { asAddress, hashOf } from "./crypto/hashes.js";
import type { ActionType, ChainRecord, SignedAction } from "./model/actions.js";
import type { LinkableHash } from "./model/hashes.js";
import type { ChainOp, ChainOpType, Op, SignedWarrant, WarrantOp } from "./model/ops.js";

const OF_EVERY_ACTION: ChainOpType[] = ["StoreRecord", "RegisterAgentActivity"];
const OP_TYPES: Partial<Record<ActionType, ChainOpType[]>> = {
  Create: [...OF_EVERY_ACTION, "StoreEntry"],
  Update: [...OF_EVERY_ACTION, "StoreEntry", "RegisterUpdatedContent", "RegisterUpdatedRecord"],
  Delete: [...OF_EVERY_ACTION, "RegisterDeletedBy", "RegisterDeletedEntryAction"],
  CreateLink: [...OF_EVERY_ACTION, "RegisterAddLink"],
  DeleteLink: [...OF_EVERY_ACTION, "RegisterRemoveLink"],
};

const wellFormed = new WeakSet<Op>();

/** A record's ops as its author has them, private entries included. Without its entry it has no StoreEntry. */
export function opsOf(codec: Codec, { signed, entry }: ChainRecord): ChainOp[] {
  return opTypesOf(signed.action.type)
    .filter((type) => type !== "StoreEntry" || entry !== null)
    .map((type) => ({
      type,
      hash: codec.hashOp(type, signed.action),
      basis: basisOf(type, signed),
      signed,
      entry: carriesEntry(type) ? entry : null,
    }));
}

/** Where each of an action's ops belongs, without the work of hashing them. */
export function placesOf(signed: SignedAction): Pick<ChainOp, "type" | "basis">[] {
  return opTypesOf(signed.action.type).map((type) => ({ type, basis: basisOf(type, signed) }));
}

/** The op as it may leave its author, or null if it may not. */
export function publicOp(op: ChainOp): ChainOp | null {
  if (!isPrivate(entryTypeOf(op.signed.action))) return op;
  if (op.type === "StoreEntry") return null;
  return op.entry === null ? op : { ...op, entry: null };
}

export function warrantOp(codec: Codec, signed: SignedWarrant): WarrantOp {
  const hash = hashOf("op", codec.warrantBytes(signed.warrant));
  return { type: "Warrant", hash, basis: asAddress(signed.warrant.warrantee), signed };
}

/** Whether the op's type, hash and basis fit its content. Its signature and its entry's hash are separate checks. */
export function isWellFormed(codec: Codec, op: Op): boolean {
  if (wellFormed.has(op)) return true;
  if (!fitsContent(codec, op)) return false;
  wellFormed.add(op);
  return true;
}

function opTypesOf(type: ActionType): readonly ChainOpType[] {
  return OP_TYPES[type] ?? OF_EVERY_ACTION;
}

function fitsContent(codec: Codec, op: Op): boolean {
  if (op.type === "Warrant") {
    const { hash, basis } = warrantOp(codec, op.signed);
    return op.hash === hash && op.basis === basis;
  }
  const { action } = op.signed;
  if (!opTypesOf(action.type).includes(op.type)) return false;
  if (op.entry !== null && (!carriesEntry(op.type) || entryHashOf(action) === null)) return false;
  return op.basis === basisOf(op.type, op.signed) && op.hash === codec.hashOp(op.type, action);
}

function basisOf(type: ChainOpType, { hash, action }: SignedAction): LinkableHash {
  if (type === "StoreRecord") return hash;
  if (type === "RegisterAgentActivity") return asAddress(action.author);
  if (type === "StoreEntry") return entryHashOf(action)!;
  switch (action.type) {
    case "Update":
      return type === "RegisterUpdatedContent" ? action.originalEntry : action.originalAction;
    case "Delete":
      return type === "RegisterDeletedBy" ? action.deletesAction : action.deletesEntry;
    case "CreateLink":
    case "DeleteLink":
      return asAddress(action.base);
    default:
      throw new TypeError(`A ${action.type} action has no ${type} op`);
  }
}
