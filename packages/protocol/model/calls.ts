import type { ChainFilter } from "./queries.js";
import type { AgentKey, CellId, DhtHash } from "./hashes.js";

export interface ZomeCall {
  zome: string;
  fn: string;
  capSecret: Uint8Array | null;
  /** msgpack */
  payload: Uint8Array;
}

export type CallTarget =
  | { kind: "agent"; agent: AgentKey }
  | { kind: "local" }
  | { kind: "cell"; cell: CellId }
  | { kind: "role"; role: string };

export type CallResponse =
  | { kind: "Ok"; payload: Uint8Array }
  | { kind: "AuthenticationFailed"; signature: Uint8Array; provenance: AgentKey }
  | { kind: "Unauthorized"; reason: Refusal; capSecret: Uint8Array | null; zome: string; fn: string }
  | { kind: "NetworkError"; message: string };

export type Refusal = { kind: "BadCapGrant" } | { kind: "BadNonce"; detail: string } | { kind: "BlockedProvenance" };

export type Dependencies =
  { kind: "hashes"; hashes: DhtHash[] } | { kind: "activity"; author: AgentKey; filter: ChainFilter };

/** What `validate`, `genesis_self_check` and `init` answer. */
export type Verdict =
  { kind: "valid" } | { kind: "invalid"; reason: string } | { kind: "unresolved"; dependencies: Dependencies };

export type Schedule = { kind: "cron"; expression: string } | { kind: "ephemeral"; delayUs: number };

export type LogLevel = "error" | "warn" | "info" | "debug" | "trace";
