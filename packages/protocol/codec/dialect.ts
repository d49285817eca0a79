import type { Action, ChainRecord, SignedAction } from "../model/actions.js";
import type { DnaModifiers, Line } from "../model/apps.js";
import type { CallResponse } from "../model/calls.js";
import type { CapGrant, Entry } from "../model/entries.js";
import type { AgentKey, CellId } from "../model/hashes.js";
import type { ClonedCell, CloneRef } from "../model/host-functions.js";
import type { ChainOp, ChainOpType, Op, SignedWarrant, ValidationOp, Warrant, WarrantProof } from "../model/ops.js";
import type { Fields } from "./reading.js";

/** All that differs between Holochain's lines. A new line is a new one of these. */
export interface Dialect {
  line: Line;
  /** Whether an unknown field in an app's manifest is an error, as it is in a DNA's. */
  hasStrictAppManifest: boolean;
  signerOf(action: Action): AgentKey;
  opTypeName(type: ChainOpType): string;

  action(action: Action): Fields;
  /** Without the name of its type, on a line that leaves that out where only one type can stand. */
  bareAction(action: Action): Fields;
  /** The action as it stands in an op, both where the op is hashed and where it is dumped. */
  actionInOp(type: ChainOpType, action: Action, forms: ActionForms): unknown;
  chainOp(op: ChainOp, wire: Wire): unknown;
  validationOp(op: ValidationOp, wire: Wire): unknown;
  /** The fields of a warrant's proof after those that every line has. */
  proofDetail(proof: WarrantProof): Fields;
  grant(grant: CapGrant, access: unknown): unknown;
  zomeDef(wasmZome: Fields): unknown;

  /** The field in which a WasmError names the code that raised it. */
  errorPlaceField: string;
  placeOfGuestCall: string;
  placeOfHostFunction(name: string): string;
  /** Rust's `Display` of a WasmError, given the `Debug` of its inner error. */
  errorText(place: string, line: number, inner: string): string;
}

/** A dialect's two ways to write an action, as fields or packed already. */
export interface ActionForms {
  action(action: Action): unknown;
  bareAction(action: Action): unknown;
}

/** Between the model and the values that Holochain packs. Readers throw a TypeError on a wrong shape. */
export interface Wire extends ActionForms {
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
