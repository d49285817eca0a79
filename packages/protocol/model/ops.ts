import type { ActionOf, ChainRecord, SignedAction } from "./actions.js";
import type { Entry } from "./entries.js";
import type { ActionHash, AgentKey, LinkableHash, OpHash, Timestamp } from "./hashes.js";

export type ChainOpType =
  | "StoreRecord"
  | "StoreEntry"
  | "RegisterAgentActivity"
  | "RegisterUpdatedContent"
  | "RegisterUpdatedRecord"
  | "RegisterDeletedBy"
  | "RegisterDeletedEntryAction"
  | "RegisterAddLink"
  | "RegisterRemoveLink";

export interface ChainOp extends ChainRecord {
  type: ChainOpType;
  hash: OpHash;
  basis: LinkableHash;
}

export interface WarrantOp {
  type: "Warrant";
  hash: OpHash;
  basis: LinkableHash;
  signed: SignedWarrant;
}

export type Op = ChainOp | WarrantOp;
export type OpType = Op["type"];

export type ValidationStatus = "Valid" | "Rejected" | "Abandoned";

export interface Warrant {
  author: AgentKey;
  timestamp: Timestamp;
  warrantee: AgentKey;
  proof: WarrantProof;
}

export type WarrantProof =
  | { kind: "InvalidChainOp"; action: CitedAction; opType: ChainOpType; reason: string }
  | { kind: "ChainFork"; actions: [CitedAction, CitedAction]; seq: number };

export interface CitedAction {
  hash: ActionHash;
  signature: Uint8Array;
}

export interface SignedWarrant {
  warrant: Warrant;
  signature: Uint8Array;
}

/** An op as a zome's `validate` is shown it. */
export type ValidationOp =
  | { type: "StoreRecord"; signed: SignedAction; entry: Entry | null }
  | { type: "StoreEntry"; signed: SignedAction; entry: Entry }
  | { type: "RegisterUpdate"; signed: SignedAction; entry: Entry | null }
  | { type: "RegisterDelete"; signed: SignedAction }
  | { type: "RegisterAgentActivity"; signed: SignedAction; entry: Entry | null }
  | { type: "RegisterCreateLink"; signed: SignedAction }
  | { type: "RegisterDeleteLink"; signed: SignedAction; createLink: ActionOf<"CreateLink"> };
