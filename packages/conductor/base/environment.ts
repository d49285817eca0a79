import type { Message, NodeId, PeerInfo } from "../../network/index.js";
import type { AgentKey, AppDef, Line, LogLevel, Timestamp, WasmHash, ZomeCode } from "../../protocol/index.js";
import type { Eventual, GuestLimits, Zome } from "../../ribosome/index.js";
import type { Chance, ChanceAnswer } from "./chance.js";
import type { Coverage } from "./coverage.js";
import type { ConductorEvent } from "./events.js";

/** Everything by which a conductor touches the world. A backend provides it. */
export interface Environment {
  clock: Clock;
  randomBytes(length: number): Uint8Array;
  /** Decides something that Holochain leaves to chance. Only a simulation gives any but the usual answer. */
  chance<Name extends Chance>(name: Name): ChanceAnswer<Name>;
  /** Runs work later, in a turn of its own. A simulation chooses among the waiting tasks. */
  defer(task: Task): void;
  /** The message arrives in a later turn, never before this returns. */
  send(message: Message): void;
  /** Tells the directory, which passes it to every conductor's `updatePeers`. */
  announce(peer: PeerInfo): void;
  store: Store;
  library: Library;
  interfaces: Interfaces;
  /** `source` marks what a zome traced, which has a filter of its own. */
  log(level: LogLevel, message: string, source?: "zome"): void;
  /** Absent while nobody listens, so that events need not be built. */
  record?: (event: ConductorEvent) => void;
  /** Absent unless somebody wants to know what has run. */
  coverage?: Coverage;
  /** Something that `status` reports may have changed. Called often, so it must be cheap. */
  statusChanged(): void;
}

export interface ConductorConfig {
  node: NodeId;
  /** Counts this node's starts, to keep the ids of its messages and calls unique. */
  life: number;
  /** The Holochain line that the API speaks before an app is installed. */
  line?: Line;
  /** "grow" starts empty and fills after the first gossip round; with `redundancy`, that many agents hold each op. */
  arcs: "full" | "empty" | "grow" | { redundancy: number };
  requestTimeoutMs: number;
  gossipIntervalMs: number;
  /** How many rounds of gossip in a row may be left out because ops are still being published. None by default. */
  gossipPatience?: number;
  /** Ops spread by publishing and by gossip. Either can be switched off. */
  publish: boolean;
  gossip: boolean;
  zomeLimits?: Partial<GuestLimits>;
}

export const DEFAULT_CONFIG: Omit<ConductorConfig, "node" | "life"> = {
  arcs: "full",
  requestTimeoutMs: 60_000,
  gossipIntervalMs: 100,
  publish: true,
  gossip: true,
};

export interface Clock {
  nowUs(): Timestamp;
  /** Returns a function that cancels it. */
  setTimer(delayMs: number, purpose: TimerPurpose, run: () => void): () => void;
  /** Only a virtual clock has this. It moves on at once, and gives true, if nothing else could happen in that time. */
  skip?(delayMs: number): boolean;
}

/** Gossip timers stop once every peer agrees, but go on for ever while one cannot be reached. */
export type TimerPurpose = "gossip" | "timeout" | "schedule" | "call";

/** The workflows that a test can pause and step. */
export type Stage = "validation" | "integration" | "commit" | "publishing" | "post_commit";

export interface Task {
  /** Tasks of one kind on one node must start in the order given. */
  kind: Stage | "call";
  run(): void;
}

/** A conductor's memory across restarts: a log of plain, msgpack-able changes that are never altered. */
export interface Store {
  load(): Iterable<Change>;
  append(change: Change): void;
  /** When it returns, what was appended survives a kill. Each change survives whole or not at all. */
  flush(): void;
}

export interface Change {
  type: string;
}

/** Code, by its hash. What it has once been given it must still have after a restart. */
export interface Library {
  readApp(source: AppSource): Eventual<AppDef>;
  readFile(path: string): Eventual<Uint8Array>;
  addWasm(wasm: Uint8Array): WasmHash;
  load(code: ZomeCode, line: Line, limits?: Partial<GuestLimits>): Eventual<Zome>;
}

export type AppSource = { type: "path"; value: string } | { type: "bytes"; value: Uint8Array };

/** The ports of the Admin and App API: websockets, or their stand-ins. */
export interface Interfaces {
  /** Port 0 asks for any free one. `accept` gives null to refuse an origin. */
  listen(port: number, accept: (origin: string | undefined) => SessionOpener | null): Eventual<Listener>;
  /** Where peers reach a node, as the API reports it. */
  peerUrl(node: NodeId, agent?: AgentKey): string;
  /** Absent where messages are never turned into bytes. */
  bytesExchanged?(node: NodeId): { sent: number; received: number };
}

export interface Listener {
  port: number;
  close(): void;
}

export type SessionOpener = (client: ApiClient) => ApiSession;

export interface ApiClient {
  /** A backend that keeps frames waiting asks `isLost` when this one's turn comes. */
  send(frame: Uint8Array, isLost?: () => boolean): void;
  close(): void;
}

export interface ApiSession {
  receive(frame: Uint8Array): void;
  closed(): void;
}
