import type { Action } from "../model/actions.js";
import type { Line } from "../model/apps.js";
import type { CapGrant } from "../model/entries.js";
import type { AgentKey } from "../model/hashes.js";
import type { ChainOp, ChainOpType, ValidationOp, WarrantProof } from "../model/ops.js";
import type { Fields } from "./reading.js";
import type { Wire } from "./wire.js";

/** All that differs between Holochain's lines. A new line is a new one of these. */
export interface Dialect {
  line: Line;
  /** Whether an unknown field in an app's manifest is an error, as it is in a DNA's. */
  hasStrictAppManifest: boolean;
  signerOf(action: Action): AgentKey;
  opTypeName(type: ChainOpType): string;

  action(action: Action): Fields;
  /** The action as it stands in an op, both where the op is hashed and where it is dumped. */
  actionInOp(type: ChainOpType, action: Action): unknown;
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
