import type { ActionType, ChainRecord, SignedAction } from "./actions.js";
import type { Entry, EntryType } from "./entries.js";
import type { ActionHash, AgentKey, EntryHash, LinkableHash, Timestamp } from "./hashes.js";
import type { SignedWarrant, ValidationStatus } from "./ops.js";

export interface GetOptions {
  strategy: "network" | "local";
  timeoutMs?: number;
  /** How many authorities to ask. */
  authorities?: number;
}

export type Details =
  | { kind: "Record"; record: ChainRecord; status: ValidationStatus; deletes: SignedAction[]; updates: SignedAction[] }
  | {
      kind: "Entry";
      entry: Entry;
      actions: SignedAction[];
      rejectedActions: SignedAction[];
      deletes: SignedAction[];
      updates: SignedAction[];
      isLive: boolean;
    };

export interface LinkQuery {
  base: LinkableHash;
  /** A link matches if it fits any of these; null stands for every type of that zome. */
  types: { zomeIndex: number; linkTypes: number[] | null }[];
  tagPrefix: Uint8Array | null;
  after: Timestamp | null;
  before: Timestamp | null;
  author: AgentKey | null;
}

export type ChainRange =
  | { kind: "all" }
  | { kind: "seqs"; from: number; to: number }
  | { kind: "hashes"; from: ActionHash; to: ActionHash }
  | { kind: "ending"; to: ActionHash; before: number };

export interface ChainQuery {
  range: ChainRange;
  entryTypes: EntryType[] | null;
  entryHashes: EntryHash[] | null;
  actionTypes: ActionType[] | null;
  includeEntries: boolean;
  descending: boolean;
}

/** A stretch of a chain, walked backwards from `top`. */
export interface ChainFilter {
  top: ActionHash;
  take: number | null;
  untilHashes: ActionHash[];
  untilTimestamp: Timestamp | null;
  includeCachedEntries: boolean;
}

export interface ChainPosition {
  seq: number;
  hash: ActionHash;
}

export type ChainStatus =
  | { kind: "Empty" }
  | { kind: "Valid" | "Invalid" | "Closed"; head: ChainPosition }
  | { kind: "Forked"; seq: number; first: ActionHash; second: ActionHash };

export interface AgentActivity {
  valid: ChainPosition[];
  rejected: ChainPosition[];
  status: ChainStatus;
  highestObserved: { seq: number; hashes: ActionHash[] } | null;
  warrants: SignedWarrant[];
}
