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

/** One step on an agent's chain. The same for every Holochain line. Timestamps are microseconds since 1970. */
export type Action = InBytes<ModelAction>;
/** An action with its hash and its author's signature. */
export type SignedAction = InBytes<ModelSignedAction>;
/** What an agent's authorities know of its chain: its actions, its status and the warrants against it. */
export type AgentActivity = InBytes<ModelAgentActivity>;

/** Hidden: it is private. NotApplicable: the action has no entry. NotStored: it was not asked for, or is elsewhere. */
export type RecordEntry<Value = unknown> =
  { status: "Present"; value: Value } | { status: "Hidden" | "NotApplicable" | "NotStored"; value?: undefined };

/** A signed action with its entry. */
export interface ZomeRecord<Value = unknown> extends SignedAction {
  /** The name of the entry's type, if it is one of this zome's. */
  entryType: string | null;
  /** The entry, or the reason why it is not there. */
  entry: RecordEntry<Value>;
}

/** A record whose entry is known to be there. */
export interface PresentRecord<Value = unknown> extends ZomeRecord<Value> {
  /** The entry, decoded. */
  entry: { status: "Present"; value: Value };
}

/** What `getDetails` gives for the hash of an action. */
export interface RecordDetails<Value = unknown> {
  /** Tells it from `EntryDetails`. */
  kind: "Record";
  /** The action's record. */
  record: ZomeRecord<Value>;
  /** What validation said of it. */
  status: ValidationStatus;
  /** The updates that name it as their original. */
  updates: SignedAction[];
  /** The actions that deleted it. */
  deletes: SignedAction[];
}

/** What `getDetails` gives for the hash of an entry. */
export interface EntryDetails<Value = unknown> {
  /** Tells it from `RecordDetails`. */
  kind: "Entry";
  /** The entry's decoded value. */
  entry: Value;
  /** The valid actions that wrote it. */
  actions: SignedAction[];
  /** The actions that wrote it and were rejected. */
  rejectedActions: SignedAction[];
  /** The updates that name it as their original. */
  updates: SignedAction[];
  /** The deletes of the actions that wrote it. */
  deletes: SignedAction[];
  /** Whether an action that wrote it is still undeleted. */
  isLive: boolean;
}

/** A link from a base to a target, as `getLinks` gives it. */
export interface Link {
  /** The hash of the action that made the link, which is what `deleteLink` takes. */
  hash: ActionHash;
  /** The name of its type, if it is one of this zome's. */
  type: string | null;
  /** The hash that it leads from. */
  base: AnyLinkableHash;
  /** The hash that it leads to. */
  target: AnyLinkableHash;
  /** The bytes that its author attached. */
  tag: Uint8Array;
  /** The agent who made it. */
  author: AgentPubKey;
  /** When it was made, in microseconds since 1970. */
  timestamp: number;
}

/** A link with its deletions, as `getLinkDetails` gives it. */
export interface LinkDetails {
  /** The link, which may have been deleted. */
  link: Link;
  /** The actions that deleted it. */
  deletes: SignedAction[];
}
