import type { ConductorEvent } from "../conductor/index.js";
import type { Message, NodeId, Outcome } from "../network/index.js";
import type { AgentKey } from "../protocol/index.js";
import type { MessageDigest } from "./message-digest.js";

/** Everything that a log takes. Its values are kept, not copied, so they must never change. */
export type LogEvent = ConductorEvent | BackendEvent | TestEvent;

type BackendEvent =
  /** Recorded on the receiver's node when "delivered", else on the sender's. `message` is the part concerned. */
  | { type: "message"; outcome: MessageOutcome; message: Message | MessageDigest; rule?: string; delayMs?: number }
  | { type: "node-up" }
  | { type: "node-down"; how: "stopped" | "crashed" }
  /** `fault` pairs the two. Without `nodes` it concerns every node. "clock" and "other" need no end. */
  | { type: "fault-began"; fault: string; kind: FaultKind; name: string; nodes?: NodeId[] }
  | { type: "fault-ended"; fault: string };

export type MessageOutcome = "sent" | "delivered" | "bounced" | Outcome;

export type FaultKind = "hold" | "partition" | "drop" | "delay" | "duplicate" | "offline" | "pause" | "clock" | "other";

type TestEvent =
  /** Recorded on the player's node. A later one renames the agent. */
  | { type: "player"; name: string; agent: AgentKey }
  /** Recorded on the node that is called. `id` pairs a beginning with its end. */
  | { type: "client-call"; id: number; zome: string; fn: string; site?: CallSite }
  | { type: "client-call-ended"; id: number; error?: string }
  | { type: "wait"; id: number; what: string; site?: CallSite }
  | { type: "wait-ended"; id: number; error?: string }
  | { type: "failure"; message: string; site?: CallSite };

/** An Error, or what `callSite()` gives. Its stack is read only when a trace is written. */
export interface CallSite {
  readonly stack?: string;
}

export interface LogEntry {
  /** By the clock of the log that recorded it. */
  atUs: number;
  /** Null for what concerns no single node. */
  node: NodeId | null;
  event: LogEvent;
}

/** Part of a worker's log on its way to the scenario's: plain data, for msgpack or a structured clone. */
export interface LogBatch {
  sentAtUs: number;
  count: number;
  /** The entries in msgpack, which need never be unpacked if the scenario passes. */
  packed: Uint8Array;
}
