import type {
  ActionHash,
  AgentKey,
  CellId,
  ChainOp,
  ChainRecord,
  DnaDef,
  DnaHash,
  Op,
  OpHash,
  Timestamp,
  ValidationStatus,
  ZomeDef,
} from "../../protocol/index.js";

// What a conductor writes to its store. Snapshots hold these, so a change of shape needs a new snapshot version.

export type KeyChange =
  | { type: "key-agent"; agent: AgentKey; seed: Uint8Array }
  | { type: "key-x25519"; publicKey: Uint8Array; secret: Uint8Array }
  | { type: "key-shared"; keyRef: Uint8Array; secret: Uint8Array };

export interface CellCreated {
  type: "cell-created";
  cell: CellId;
  dna: DnaDef;
  genesis: ChainRecord[];
  initProperties: Uint8Array | null;
}

export type CellChange =
  | { type: "cell-commit"; cell: CellId; records: ChainRecord[] }
  | { type: "cell-rewind"; cell: CellId; head: ActionHash }
  | { type: "cell-schedule"; cell: CellId; zome: string; fn: string; cron: string | null };

export type LifecycleChange =
  | CellCreated
  | { type: "cell-coordinators"; cell: CellId; coordinators: ZomeDef[] }
  | { type: "cell-removed"; cell: CellId };

export interface Receipts {
  validators: AgentKey[];
  receipts: { op: OpHash; status: ValidationStatus }[];
}

export type OpsChange =
  | { type: "space-integrated"; dna: DnaHash; atUs: Timestamp; ops: Op[]; rejections: [op: OpHash, reason: string][] }
  | { type: "space-cached"; dna: DnaHash; ops: ChainOp[]; rejected: OpHash[] };

export type SpaceChange = OpsChange | ({ type: "space-receipts"; dna: DnaHash } & Receipts);

export type StoredChange = KeyChange | LifecycleChange | CellChange | SpaceChange;
