import type {
  Action,
  ActionHash,
  AgentKey,
  CellId,
  DnaHash,
  LinkableHash,
  LinkQuery,
  LogLevel,
  OpHash,
  OpType,
} from "../../protocol/index.js";
import type { Chance, ChanceAnswer } from "./chance.js";

/**
 * What a conductor reports of its work, as plain data. The backend adds the node and the time, and reports messages.
 * `call` is the id of the invocation, and `message` of the message, that brought the event about.
 */
export type ConductorEvent =
  | { type: "cell-started"; cell: CellId; dnaName: string }
  | {
      type: "call-started";
      call: string;
      cell: CellId;
      origin: CallOrigin;
      zome: string;
      fn: string;
      payload: Uint8Array;
      provenance: AgentKey;
      parent?: string;
      message?: string;
    }
  | { type: "call-ended"; call: string; result?: Uint8Array; error?: string }
  | { type: "commit"; call?: string; cell: CellId; records: CommittedRecord[] }
  | { type: "secret"; bytes: Uint8Array }
  | { type: "signal"; call: string; cell: CellId; zome: string; payload: Uint8Array }
  | { type: "log"; call?: string; cell: CellId; zome: string; level: LogLevel; message: string }
  | {
      type: "get";
      call: string;
      cell: CellId;
      fn: string;
      hash: LinkableHash;
      found: number;
      askedNetwork: boolean;
      /** Whether a link, update or delete counted once any of its ops had arrived. */
      isByAction: boolean;
      links?: LinkQuery;
    }
  /** What happened next depended on an answer that Holochain leaves to chance. `hash` is what a read asked for. */
  | { type: "luck"; chance: Chance; answer: ChanceAnswer; call?: string; fn?: string; hash?: LinkableHash }
  | { type: "message-sent"; message: string; call?: string }
  | { type: "ops-received"; dna: DnaHash; message: string; ops: OpHash[] }
  | { type: "op-waiting"; dna: DnaHash; op: OpHash; missing: LinkableHash[] }
  | { type: "op-dropped"; dna: DnaHash; op: OpHash; reason: string }
  | {
      type: "op-rejected";
      dna: DnaHash;
      op: OpHash;
      opType: OpType;
      action: ActionHash | null;
      author: AgentKey;
      reason: string;
    }
  | { type: "ops-validated"; dna: DnaHash; ops: OpHash[] }
  | { type: "ops-integrated"; dna: DnaHash; ops: OpHash[] }
  | { type: "warrant-issued"; dna: DnaHash; op: OpHash; warrantee: AgentKey; reason: string }
  | { type: "agent-blocked"; dna: DnaHash; agent: AgentKey };

/** A "rehearsal" is a call that search makes only to see what it would answer. */
export type CallOrigin =
  "client" | "rehearsal" | "zome" | "remote" | "remote-signal" | "init" | "post_commit" | "schedule";

export interface CommittedRecord {
  hash: ActionHash;
  action: Action;
  /** The name of its entry type, if it has an entry. */
  entryName?: string;
  /** An app entry's bytes. Grants and claims hold secrets, so they are left out. */
  entry?: Uint8Array;
  /** The ops that its author publishes. */
  ops: { hash: OpHash; type: OpType; basis: LinkableHash }[];
}
