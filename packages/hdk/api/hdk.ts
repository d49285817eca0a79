import type { StandardSchemaV1 } from "@standard-schema/spec";
import type { ActionType, HostFunctionName, HostInput, HostOutput, LogLevel } from "../../protocol/index.js";
import type { ActionHash, AgentPubKey, AnyDhtHash, AnyLinkableHash, DnaHash, EntryHash } from "../base/hashes.js";
import type {
  AgentActivity,
  EntryDetails,
  Link,
  LinkDetails,
  PresentRecord,
  RecordDetails,
  ZomeRecord,
} from "./records.js";

/** A zome's entry types: each name with its shape. */
export type Shapes = Record<string, unknown>;
export type NameIn<Types> = keyof Types & string;

export type InputOf<Shape> = Shape extends StandardSchemaV1 ? StandardSchemaV1.InferInput<Shape> : unknown;
export type OutputOf<Shape> = Shape extends StandardSchemaV1 ? StandardSchemaV1.InferOutput<Shape> : unknown;
/** Unknown where no type was named. */
export type EntryOf<Types, Name extends keyof Types> = [Name] extends [never] ? unknown : OutputOf<Types[Name]>;

/** What functions, callbacks and validators can all do. */
export interface Basics<Types = Shapes> {
  /** The DNA that the zome runs in, with its modifiers. */
  readonly dna: { name: string; hash: DnaHash; networkSeed: string; properties: unknown };
  /** The hash that this entry has or would have. It writes nothing. */
  hashEntry<Name extends NameIn<Types>>(type: Name, entry: InputOf<Types[Name]>): Promise<EntryHash>;
  /** Checks an agent's signature of the data, which is encoded as msgpack first. */
  verifySignature(agent: AgentPubKey, signature: Uint8Array, data: unknown): Promise<boolean>;
  /** Writes a line to the conductor's log and to the trace. */
  log(message: string, level?: LogLevel): void;
  /** Any host function, by Holochain's name. Here hashes are base64 text, and payloads are msgpack. */
  host<Name extends HostFunctionName>(name: Name, input: HostInput<Name>): Promise<HostOutput<Name>>;
}

/** In a validator, data that has not arrived puts the verdict off until it does. Elsewhere it is an error. */
export interface MustGets<Types = Shapes> {
  /** The record of an action, which must exist and be valid. */
  mustGetValidRecord<Name extends NameIn<Types> = never>(
    hash: ActionHash,
    options?: { type?: Name },
  ): Promise<ZomeRecord<EntryOf<Types, Name>>>;
  /** An action without its entry. It must exist. */
  mustGetAction(hash: ActionHash): Promise<ZomeRecord<never>>;
  /** An entry's decoded value. It must exist. */
  mustGetEntry(hash: EntryHash): Promise<unknown>;
}

/** How a write is put on the chain. */
export interface WriteOptions {
  /** If the chain's head moves during the call, "strict" (the default) fails it and "relaxed" moves the action. */
  ordering?: "strict" | "relaxed";
}

/** The part of `hdk` that writes to the agent's chain. */
export interface Writes<Types = Shapes, Links extends string = string> {
  /** Writes an entry, and returns the hash of the action. */
  create<Name extends NameIn<Types>>(
    type: Name,
    entry: InputOf<Types[Name]>,
    options?: WriteOptions,
  ): Promise<ActionHash>;
  /** Writes an entry as a new version of the original, and returns the hash of the action. */
  update<Name extends NameIn<Types>>(
    type: Name,
    original: ActionHash,
    entry: InputOf<Types[Name]>,
    options?: WriteOptions,
  ): Promise<ActionHash>;
  /** Marks a create or an update as deleted, and returns the hash of the deletion. */
  delete(action: ActionHash, options?: WriteOptions): Promise<ActionHash>;
  /** Links a base to a target, and returns the hash of the action. A tag given as text is stored as UTF-8. */
  createLink(
    type: Links,
    base: AnyLinkableHash,
    target: AnyLinkableHash,
    options?: WriteOptions & { tag?: Uint8Array | string },
  ): Promise<ActionHash>;
  /** Deletes a link, given the hash of the action that made it. */
  deleteLink(link: ActionHash, options?: WriteOptions & GetOptions): Promise<ActionHash>;
}

/** Where a read may look. */
export interface GetOptions {
  /** With "local" it reads only what this conductor has. With "network", the default, it may ask other nodes. */
  strategy?: "network" | "local";
}

/** Naming a `type` types the entry, and makes a record of any other type an error. */
export type TypedGet<Name> = GetOptions & { type?: Name };

/** Narrows the links that a read gives. */
export interface LinkFilter extends GetOptions {
  /** Only links whose tag begins with this. */
  tagPrefix?: Uint8Array | string;
  /** Only links that this agent made. */
  author?: AgentPubKey;
  /** Only links made after this time, in microseconds since 1970. */
  after?: number;
  /** Only links made before this time. */
  before?: number;
}

/** Narrows the records that `query` gives. */
export interface ChainFilter {
  /** Only actions of this type. */
  actionType?: ActionType;
  /** Only actions that wrote this entry. */
  entryHash?: EntryHash;
  /** With true, the newest comes first. */
  descending?: boolean;
}

/** The part of `hdk` that reads the DHT and the agent's chain. */
export interface Reads<Types = Shapes, Links extends string = string> {
  /** The record of an action or an entry, or null if none is found. */
  get<Name extends NameIn<Types> = never>(
    hash: AnyDhtHash,
    options?: TypedGet<Name>,
  ): Promise<ZomeRecord<EntryOf<Types, Name>> | null>;
  /** The entry alone; null if there is no record, or it is hidden. */
  getEntry<Name extends NameIn<Types>>(
    type: Name,
    hash: AnyLinkableHash,
    options?: GetOptions,
  ): Promise<OutputOf<Types[Name]> | null>;
  /** A record or an entry with its updates and deletes, or null if none is found. */
  getDetails<Name extends NameIn<Types> = never>(
    hash: ActionHash,
    options?: TypedGet<Name>,
  ): Promise<RecordDetails<EntryOf<Types, Name>> | null>;
  getDetails<Name extends NameIn<Types> = never>(
    hash: EntryHash,
    options?: TypedGet<Name>,
  ): Promise<EntryDetails<EntryOf<Types, Name>> | null>;
  getDetails(hash: AnyDhtHash, options?: GetOptions): Promise<RecordDetails | EntryDetails | null>;
  /** The links of that type on a base, without the deleted ones. */
  getLinks(type: Links, base: AnyLinkableHash, filter?: LinkFilter): Promise<Link[]>;
  /** Every link of that type on a base, each with its deletions. */
  getLinkDetails(type: Links, base: AnyLinkableHash, filter?: LinkFilter): Promise<LinkDetails[]>;
  /** How many links of that type are on a base. */
  countLinks(type: Links, base: AnyLinkableHash, filter?: Omit<LinkFilter, "strategy">): Promise<number>;
  /** This agent's own chain, oldest first, with its entries. */
  query<Name extends NameIn<Types>>(
    filter: ChainFilter & { type: Name },
  ): Promise<PresentRecord<OutputOf<Types[Name]>>[]>;
  query(filter?: ChainFilter & { type?: NameIn<Types>; includeEntries?: boolean }): Promise<ZomeRecord[]>;
  /** What an agent's authorities know of its chain. */
  getAgentActivity(agent: AgentPubKey, options?: GetOptions): Promise<AgentActivity>;
}

/** Where a call goes, and by what right. */
export interface CallOptions {
  /** This zome, unless another is named. */
  zome?: string;
  /** The secret of a grant that admits the call. */
  secret?: Uint8Array;
}

/** The part of `hdk` that speaks to clients, other cells and other agents. */
export interface Messaging {
  /** Sends a signal to this agent's own clients. */
  emitSignal(payload: unknown): void;
  /** Sends a payload to each agent's `onRemoteSignal`. Nothing tells whether it arrived. */
  sendRemoteSignal(agents: AgentPubKey[], payload: unknown): void;
  /** Sends a message to an agent's `receive`, and returns its reply. */
  send<Reply = unknown>(agent: AgentPubKey, message: unknown): Promise<Reply>;
  /** Calls a function within this cell, or in another role of the app. */
  call<Result = unknown>(fn: string, input?: unknown, options?: CallOptions & { role?: string }): Promise<Result>;
  /** Calls a function in another agent's cell, if that agent's grants allow it. */
  callRemote<Result = unknown>(agent: AgentPubKey, fn: string, input?: unknown, options?: CallOptions): Promise<Result>;
  /** Opens functions of this zome to whoever has the secret, or only to those agents. `delete` its hash to revoke it. */
  grant(
    functions: string[],
    options?: { to?: AgentPubKey[]; tag?: string },
  ): Promise<{ hash: ActionHash; secret: Uint8Array }>;
}

/** A zome function's conductor. Take time and randomness from here, and a seed will repeat them. */
export interface Hdk<Types = Shapes, Links extends string = string>
  extends Basics<Types>, MustGets<Types>, Writes<Types, Links>, Reads<Types, Links>, Messaging {
  /** The key of this cell's agent. */
  readonly agent: AgentPubKey;
  /** Who signed the call: another agent, or for a client the key that it was granted. */
  readonly caller: AgentPubKey;
  /** The time, in microseconds since 1970. */
  now(): number;
  /** That many random bytes. */
  randomBytes(length: number): Uint8Array;
  /** A random number that is at least 0 and less than 1. */
  random(): number;
  /** Signs the data as msgpack, with this agent's key. */
  sign(data: unknown): Promise<Uint8Array>;
  /** Starts one of the zome's `scheduled` functions once this call has committed. */
  schedule(name: string): void;
}
