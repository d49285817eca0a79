import type { Entry, EntryType } from "./entries.js";
import type { ActionHash, AgentKey, DnaHash, EntryHash, LinkableHash, Timestamp } from "./hashes.js";

export interface ActionHeader {
  author: AgentKey;
  timestamp: Timestamp;
  seq: number;
  /** Null on a chain's first action. */
  prev: ActionHash | null;
}

export type ActionData =
  | { type: "Dna"; dna: DnaHash }
  | { type: "AgentValidationPkg"; membraneProof: Uint8Array | null }
  | { type: "InitZomesComplete" }
  | { type: "Create"; entryType: EntryType; entryHash: EntryHash }
  | { type: "Update"; originalAction: ActionHash; originalEntry: EntryHash; entryType: EntryType; entryHash: EntryHash }
  | { type: "Delete"; deletesAction: ActionHash; deletesEntry: EntryHash }
  | {
      type: "CreateLink";
      base: LinkableHash;
      target: LinkableHash;
      zomeIndex: number;
      linkType: number;
      tag: Uint8Array;
    }
  | { type: "DeleteLink"; base: LinkableHash; createLink: ActionHash }
  | { type: "CloseChain"; newTarget: MigrationTarget | null }
  | { type: "OpenChain"; prevTarget: MigrationTarget; closeHash: ActionHash };

export type MigrationTarget = { kind: "Dna"; dna: DnaHash } | { kind: "Agent"; agent: AgentKey };

export type Action = ActionHeader & ActionData;
export type ActionType = Action["type"];
export type ActionOf<Type extends ActionType> = ActionHeader & Extract<ActionData, { type: Type }>;

/** Never changed once made: pure results, such as a signature check, are cached by its identity. */
export interface SignedAction<Of extends Action = Action> {
  hash: ActionHash;
  action: Of;
  signature: Uint8Array;
}

/** Without an entry it reads as NA (the action has none), Hidden (it is private) or else NotStored. */
export interface ChainRecord {
  signed: SignedAction;
  entry: Entry | null;
}
