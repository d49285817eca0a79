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
  readonly dna: { name: string; hash: DnaHash; networkSeed: string; properties: unknown };
  hashEntry<Name extends NameIn<Types>>(type: Name, entry: InputOf<Types[Name]>): Promise<EntryHash>;
  /** Of the data as msgpack. */
  verifySignature(agent: AgentPubKey, signature: Uint8Array, data: unknown): Promise<boolean>;
  log(message: string, level?: LogLevel): void;
  /** Any host function, by Holochain's name. Here hashes are base64 text, and payloads are msgpack. */
  host<Name extends HostFunctionName>(name: Name, input: HostInput<Name>): Promise<HostOutput<Name>>;
}

/** In a validator, data that has not arrived puts the verdict off until it does. Elsewhere it is an error. */
export interface MustGets<Types = Shapes> {
  mustGetValidRecord<Name extends NameIn<Types> = never>(
    hash: ActionHash,
    options?: { type?: Name },
  ): Promise<ZomeRecord<EntryOf<Types, Name>>>;
  mustGetAction(hash: ActionHash): Promise<ZomeRecord<never>>;
  mustGetEntry(hash: EntryHash): Promise<unknown>;
}

export interface WriteOptions {
  /** If the chain's head moves during the call, "strict" (the default) fails it and "relaxed" moves the action. */
  ordering?: "strict" | "relaxed";
}

export interface Writes<Types = Shapes, Links extends string = string> {
  create<Name extends NameIn<Types>>(
    type: Name,
    entry: InputOf<Types[Name]>,
    options?: WriteOptions,
  ): Promise<ActionHash>;
  update<Name extends NameIn<Types>>(
    type: Name,
    original: ActionHash,
    entry: InputOf<Types[Name]>,
    options?: WriteOptions,
  ): Promise<ActionHash>;
  delete(action: ActionHash, options?: WriteOptions): Promise<ActionHash>;
  /** A tag given as text is stored as UTF-8. */
  createLink(
    type: Links,
    base: AnyLinkableHash,
    target: AnyLinkableHash,
    options?: WriteOptions & { tag?: Uint8Array | string },
  ): Promise<ActionHash>;
  deleteLink(link: ActionHash, options?: WriteOptions & GetOptions): Promise<ActionHash>;
}

export interface GetOptions {
  strategy?: "network" | "local";
}

/** Naming a `type` types the entry, and makes a record of any other type an error. */
export type TypedGet<Name> = GetOptions & { type?: Name };

export interface LinkFilter extends GetOptions {
  tagPrefix?: Uint8Array | string;
  author?: AgentPubKey;
  after?: number;
  before?: number;
}

export interface ChainFilter {
  actionType?: ActionType;
  entryHash?: EntryHash;
  descending?: boolean;
}

export interface Reads<Types = Shapes, Links extends string = string> {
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
  getDetails<Name extends NameIn<Types> = never>(
    hash: ActionHash,
    options?: TypedGet<Name>,
  ): Promise<RecordDetails<EntryOf<Types, Name>> | null>;
  getDetails<Name extends NameIn<Types> = never>(
    hash: EntryHash,
    options?: TypedGet<Name>,
  ): Promise<EntryDetails<EntryOf<Types, Name>> | null>;
  getDetails(hash: AnyDhtHash, options?: GetOptions): Promise<RecordDetails | EntryDetails | null>;
  getLinks(type: Links, base: AnyLinkableHash, filter?: LinkFilter): Promise<Link[]>;
  getLinkDetails(type: Links, base: AnyLinkableHash, filter?: LinkFilter): Promise<LinkDetails[]>;
  countLinks(type: Links, base: AnyLinkableHash, filter?: Omit<LinkFilter, "strategy">): Promise<number>;
  /** This agent's own chain, oldest first, with its entries. */
  query<Name extends NameIn<Types>>(
    filter: ChainFilter & { type: Name },
  ): Promise<PresentRecord<OutputOf<Types[Name]>>[]>;
  query(filter?: ChainFilter & { type?: NameIn<Types>; includeEntries?: boolean }): Promise<ZomeRecord[]>;
  getAgentActivity(agent: AgentPubKey, options?: GetOptions): Promise<AgentActivity>;
}

export interface CallOptions {
  /** This zome, unless another is named. */
  zome?: string;
  secret?: Uint8Array;
}

export interface Messaging {
  /** To this agent's own clients. */
  emitSignal(payload: unknown): void;
  /** To each agent's `onRemoteSignal`. Nothing tells whether it arrived. */
  sendRemoteSignal(agents: AgentPubKey[], payload: unknown): void;
  /** To an agent's `receive`, whose reply it returns. */
  send<Reply = unknown>(agent: AgentPubKey, message: unknown): Promise<Reply>;
  /** Within this cell, or in another role of the app. */
  call<Result = unknown>(fn: string, input?: unknown, options?: CallOptions & { role?: string }): Promise<Result>;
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
  readonly agent: AgentPubKey;
  /** Who signed the call: another agent, or for a client the key that it was granted. */
  readonly caller: AgentPubKey;
  /** Microseconds since 1970. */
  now(): number;
  randomBytes(length: number): Uint8Array;
  /** At least 0 and less than 1. */
  random(): number;
  /** Signs the data as msgpack, with this agent's key. */
  sign(data: unknown): Promise<Uint8Array>;
  /** Starts one of the zome's `scheduled` functions once this call has committed. */
  schedule(name: string): void;
}
