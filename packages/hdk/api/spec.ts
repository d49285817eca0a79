import type { StandardSchemaV1 } from "@standard-schema/spec";
import type { Schedule } from "../../protocol/index.js";
import type { Eventual } from "../../ribosome/index.js";
import type { Hdi, Joining, Ruling } from "./hdi.js";
import type { Basics, Hdk, OutputOf, Shapes } from "./hdk.js";
import type { Link, SignedAction, ZomeRecord } from "./records.js";
import type { AgentPubKey } from "../base/hashes.js";

/** What `defineZome` takes. */
export interface ZomeSpec<
  Name extends string = string,
  Types = Shapes,
  Links extends string = string,
  Functions = FunctionSpecs<Types, Links>,
> {
  /** The coordinator zome's name. The integrity zome is `<name>_integrity`. */
  name: Name;
  /** `import.meta.url`, by which a conductor's process loads the zome. Without it, only the simulation can run it. */
  module?: string | URL;
  /** The entry types, by name. */
  entries?: { [Type in keyof Types]: EntrySpec<Types[Type], NoInfer<Types>> };
  /** The link types, by name. */
  links?: Record<Links, LinkSpec<NoInfer<Types>>>;
  /** The functions that can be called, by name. */
  functions?: Functions;

  /** Who may join. The agent runs it before joining, and its peers afterwards. */
  validateAgent?(joining: Joining, hdi: Basics<Types>): Eventual<Ruling>;
  /** Replaces `validateAgent` in the agent's own check. */
  genesisSelfCheck?(joining: Joining, hdi: Basics<Types>): Eventual<Ruling>;
  /** Sees every op that is put to this zome, before the rules of its type do. */
  validateOp?(record: ZomeRecord, hdi: Hdi<Types>): Eventual<Ruling>;

  /** Runs before a cell's first call. Text or false fails that call; any other result is ignored. */
  init?(hdk: Hdk<Types, Links>): unknown;
  /** Runs after a call has committed, with the actions that it wrote. It cannot write. */
  postCommit?(hdk: Hdk<Types, Links>, actions: SignedAction[]): unknown;
  /** Gets what a peer sends with `hdk.sendRemoteSignal`. */
  onRemoteSignal?(hdk: Hdk<Types, Links>, payload: never, from: AgentPubKey): unknown;
  /** Answers `hdk.send`. */
  receive?(hdk: Hdk<Types, Links>, message: never, from: AgentPubKey): unknown;
  /** Each returns when it is to run next, or nothing to stop. */
  scheduled?: Record<string, (hdk: Hdk<Types, Links>, previous: Schedule | null) => Eventual<Schedule | null | void>>;
}

/** An entry type of a TypeScript zome, with its rules. */
export interface EntrySpec<Shape = unknown, Types = Shapes> {
  /** What is stored is the shape's output, so the shape must accept its own output. */
  shape?: Shape;
  /** A private entry stays on its author's chain. "public" by default. */
  visibility?: "public" | "private";
  /** For each create and update. Only its author can judge a private entry. */
  validate?(entry: OutputOf<Shape>, hdi: Hdi<Types>): Eventual<Ruling>;
  /** Judges each update of an entry of this type, given the original. */
  validateUpdate?(original: ZomeRecord<OutputOf<Shape>>, hdi: Hdi<Types>): Eventual<Ruling>;
  /** Judges each delete of an entry of this type, given the original. */
  validateDelete?(original: ZomeRecord<OutputOf<Shape>>, hdi: Hdi<Types>): Eventual<Ruling>;
}

/** The rules of a link type of a TypeScript zome. */
export interface LinkSpec<Types = Shapes> {
  /** Judges each new link. */
  validate?(link: Link, hdi: Hdi<Types>): Eventual<Ruling>;
  /** Judges each deletion of a link. */
  validateDelete?(link: Link, hdi: Hdi<Types>): Eventual<Ruling>;
}

/** Who may call besides the agent and its clients: anyone, those who hold a grant (the default), or nobody. */
export type Access = "public" | "granted" | "author";

export type Run<Types = Shapes, Links extends string = string> = (hdk: Hdk<Types, Links>, input: never) => unknown;

/** A zome function with settings. */
export interface FunctionSpec<Types = Shapes, Links extends string = string> {
  /** Who may call it. */
  access?: Access;
  /** A schema that its input must meet. */
  input?: StandardSchemaV1;
  /** The function itself. */
  run: Run<Types, Links>;
}

export type FunctionSpecs<Types = Shapes, Links extends string = string> = Record<
  string,
  Run<Types, Links> | FunctionSpec<Types, Links>
>;
