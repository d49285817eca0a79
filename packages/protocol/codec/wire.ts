import { entryTypeOf, isPrivate } from "../model/entry-of-action.js";
import { hashToBytes } from "../crypto/hashes.js";
import type { Action } from "../model/actions.js";
import type { CitedAction, Warrant } from "../model/ops.js";
import { readCellId, readCloneRef, writeCallResponse, writeCellId, writeClonedCell, writeModifiers } from "./cells.js";
import type { ActionForms, Dialect, Wire } from "./dialect.js";
import { writeEntry } from "./entries.js";
import { readGrant, writeAccess, writeAccessInfo } from "./grants.js";

export function wireOf(dialect: Dialect, forms: ActionForms = dialect): Wire {
  const wire: Wire = {
    action: forms.action,
    bareAction: forms.bareAction,
    signedAction: ({ hash, action, signature }) => ({
      hashed: { content: forms.action(action), hash: hashToBytes(hash) },
      signature,
    }),
    entry: (entry) => writeEntry(dialect, entry),
    recordEntry: ({ signed, entry }) => (entry === null ? absenceOf(signed.action) : { Present: wire.entry(entry) }),
    record: (record) => ({ signed_action: wire.signedAction(record.signed), entry: wire.recordEntry(record) }),
    warrant: (warrant) => ({
      proof: { ChainIntegrity: writeProof(dialect, warrant) },
      author: hashToBytes(warrant.author),
      timestamp: warrant.timestamp,
      warrantee: hashToBytes(warrant.warrantee),
    }),
    signedWarrant: ({ warrant, signature }) => ({ data: wire.warrant(warrant), signature }),
    dhtOp: (op) =>
      op.type === "Warrant" ? { WarrantOp: wire.signedWarrant(op.signed) } : { ChainOp: dialect.chainOp(op, wire) },
    grant: (grant) => dialect.grant(grant, writeAccess(grant.access)),
    grantInfo: (grant) => dialect.grant(grant, writeAccessInfo(grant.access)),
    readGrant,
    cellId: writeCellId,
    readCellId,
    readCloneRef,
    modifiers: writeModifiers,
    clonedCell: writeClonedCell,
    callResponse: writeCallResponse,
  };
  return wire;
}

function absenceOf(action: Action): string {
  const type = entryTypeOf(action);
  if (type === null) return "NA";
  return isPrivate(type) ? "Hidden" : "NotStored";
}

function writeProof(dialect: Dialect, { proof, warrantee }: Warrant): unknown {
  const accused = hashToBytes(warrantee);
  const shared =
    proof.kind === "ChainFork"
      ? { chain_author: accused, action_pair: proof.actions.map(cite) }
      : { action_author: accused, action: cite(proof.action), chain_op_type: dialect.opTypeName(proof.opType) };
  return { [proof.kind]: { ...shared, ...dialect.proofDetail(proof) } };
}

function cite({ hash, signature }: CitedAction): unknown {
  return [hashToBytes(hash), signature];
}
