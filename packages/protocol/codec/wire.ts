import { entryTypeOf, isPrivate } from "../actions.js";
import { hashToBytes } from "../hashes.js";
import type { Action, ChainRecord, SignedAction } from "../model/actions.js";
import type { DnaModifiers } from "../model/apps.js";
import type { CallResponse } from "../model/calls.js";
import type { CapGrant, Entry } from "../model/entries.js";
import type { CellId } from "../model/hashes.js";
import type { ClonedCell, CloneRef } from "../model/host-functions.js";
import type { CitedAction, Op, SignedWarrant, Warrant } from "../model/ops.js";
import { readCellId, readCloneRef, writeCallResponse, writeCellId, writeClonedCell, writeModifiers } from "./cells.js";
import type { Dialect } from "./dialect.js";
import { writeEntry } from "./entries.js";
import { readGrant, writeAccess, writeAccessInfo } from "./grants.js";

/** Between the model and the values that Holochain packs. Readers throw a TypeError on a wrong shape. */
export interface Wire {
  action(action: Action): unknown;
  signedAction(signed: SignedAction): unknown;
  entry(entry: Entry): unknown;
  recordEntry(record: ChainRecord): unknown;
  record(record: ChainRecord): unknown;
  warrant(warrant: Warrant): unknown;
  signedWarrant(signed: SignedWarrant): unknown;
  dhtOp(op: Op): unknown;
  grant(grant: CapGrant): unknown;
  /** Without its secret, as the Admin API lists it. */
  grantInfo(grant: CapGrant): unknown;
  readGrant(value: unknown): CapGrant;
  cellId(cell: CellId): unknown;
  readCellId(value: unknown): CellId;
  readCloneRef(value: unknown): CloneRef;
  modifiers(modifiers: DnaModifiers): unknown;
  clonedCell(clone: ClonedCell): unknown;
  callResponse(response: CallResponse): unknown;
}

export function wireOf(dialect: Dialect): Wire {
  const wire: Wire = {
    action: dialect.action,
    signedAction: ({ hash, action, signature }) => ({
      hashed: { content: dialect.action(action), hash: hashToBytes(hash) },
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
