import type {
  Action as ModelAction,
  AgentActivity as ModelAgentActivity,
  Hash,
  SignedAction as ModelSignedAction,
  ValidationStatus,
} from "../../protocol/index.js";
import type { ActionHash, AgentPubKey, AnyLinkableHash, HoloHash } from "../base/hashes.js";

/** The same data with each hash as bytes. */
export type InBytes<Value> =
  Value extends Hash<infer Kind>
    ? HoloHash<Kind>
    : Value extends Uint8Array
      ? Value
      : Value extends object
        ? { [Key in keyof Value]: InBytes<Value[Key]> }
        : Value;

/** The same for every Holochain line. Timestamps are microseconds since 1970. */
export type Action = InBytes<ModelAction>;
export type SignedAction = InBytes<ModelSignedAction>;
export type AgentActivity = InBytes<ModelAgentActivity>;

/** Hidden: it is private. NotApplicable: the action has no entry. NotStored: it was not asked for, or is elsewhere. */
export type RecordEntry<Value = unknown> =
  { status: "Present"; value: Value } | { status: "Hidden" | "NotApplicable" | "NotStored"; value?: undefined };

export interface ZomeRecord<Value = unknown> extends SignedAction {
  /** The name of the entry's type, if it is one of this zome's. */
  entryType: string | null;
  entry: RecordEntry<Value>;
}

export interface PresentRecord<Value = unknown> extends ZomeRecord<Value> {
  entry: { status: "Present"; value: Value };
}

export interface RecordDetails<Value = unknown> {
  kind: "Record";
  record: ZomeRecord<Value>;
  status: ValidationStatus;
  updates: SignedAction[];
  deletes: SignedAction[];
}

export interface EntryDetails<Value = unknown> {
  kind: "Entry";
  entry: Value;
  /** The valid actions that wrote it. */
  actions: SignedAction[];
  rejectedActions: SignedAction[];
  updates: SignedAction[];
  deletes: SignedAction[];
  isLive: boolean;
}

export interface Link {
  /** Of the action that made the link: what `deleteLink` takes. */
  hash: ActionHash;
  /** The name of its type, if it is one of this zome's. */
  type: string | null;
  base: AnyLinkableHash;
  target: AnyLinkableHash;
  tag: Uint8Array;
  author: AgentPubKey;
  timestamp: number;
}

export interface LinkDetails {
  link: Link;
  deletes: SignedAction[];
}
