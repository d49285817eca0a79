import type { ValidationOp } from "../../protocol/index.js";
import type { AgentPubKey } from "../base/hashes.js";
import type { Basics, EntryOf, MustGets, NameIn, Shapes } from "./hdk.js";
import type { ZomeRecord } from "./records.js";

/** Text is a reason to reject, and so is false. True or nothing accepts: `text.length < 280 || "Too long"`. */
export type Ruling = boolean | string | void;

/** What a validator may know: only what is the same for every agent. */
export interface Hdi<Types = Shapes> extends Basics<Types>, MustGets<Types> {
  /** What is being judged. */
  readonly record: ZomeRecord;
  /** The author of the action that is being judged. */
  readonly author: AgentPubKey;
  /** The type of the op for which the rule runs. */
  readonly opType: ValidationOp["type"];
  /** The author's whole chain before this action, oldest first, with its public entries. */
  chain<Name extends NameIn<Types> = never>(filter?: { type?: Name }): Promise<ZomeRecord<EntryOf<Types, Name>>[]>;
  /** The agent that runs this validator. Holochain withholds it, since a rule that uses it splits the network. */
  unsafeValidatingAgent(): AgentPubKey;
}

/** An agent who asks to join the network. */
export interface Joining {
  /** Its key. */
  agent: AgentPubKey;
  /** The proof that it was installed with, if any. */
  membraneProof: Uint8Array | null;
}
