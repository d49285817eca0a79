import type { AppSource, ConductorConfig } from "../../conductor/index.js";
import type { Message, NodeId, PeerInfo } from "../../network/index.js";
import type { AppDef, LogLevel, WasmHash } from "../../protocol/index.js";
import type { LogBatch } from "../../trace/index.js";
import type { ConductorStatus, ControlName } from "../control.js";

/** What the test's process asks of a worker. A worker runs one conductor at a time. */
export interface WorkerService {
  /** Resolves to the port of the Admin API. */
  start(launch: Launch): Promise<number>;
  /** Afterwards it holds nothing but compiled zomes, and can be started again. If it rejects, it is to be killed. */
  stop(): Promise<void>;
  control(name: ControlName, args: unknown[]): unknown;
  probe(): Probe;
  /** Whether it has nothing to do, now or at a set time, and no more clients than these. */
  isIdle(ownSockets: number): boolean;
  /** A null URL means that the node is down. */
  locate(node: NodeId, peerUrl: string | null): void;
  updatePeers(peers: PeerInfo[]): void;
  /** While on, messages go to `route` and not to their receivers. */
  divert(isOn: boolean): void;
  deliver(message: Message): void;
  bounce(message: Message): void;
  /** While on, it reports `changed`. */
  watch(isOn: boolean): void;
  setClockOffset(offsetMs: number): void;
  /** Its answer also shows that everything sent to it before has been taken in. */
  flushLog(): void;
}

/** What a worker asks of the test's process. */
export interface HubService {
  listening(peerUrl: string): void;
  /** Resolves when every conductor knows. */
  announce(peer: PeerInfo): Promise<void>;
  route(message: Message): void;
  readApp(source: AppSource): AppDef;
  wasm(hash: WasmHash): Uint8Array;
  keepWasm(hash: WasmHash, wasm: Uint8Array): void;
  changed(): void;
  /** It has met with something that makes the scenario's result worthless. */
  fail(reason: string): void;
  log(level: LogLevel, message: string, source?: "zome"): void;
  events(batch: LogBatch): void;
}

export interface Launch {
  config: ConductorConfig;
  adminOrigins?: string;
  /** Where its store is. */
  directory: string;
  /** What relative paths start from. */
  workingDirectory: string;
  /** Shared by the conductors of one scenario, and by nobody else. */
  secret: string;
  peerUrls: [NodeId, string][];
  peers: PeerInfo[];
  /** How many the scenario has made so far, whether they have started or not. */
  conductorCount: number;
  isDiverted: boolean;
  isWatched: boolean;
  isLogged: boolean;
  logLevel?: LogLevel;
  /** The folder in which to record what its zomes run. */
  coverage?: string;
  zomeLogLevel?: LogLevel;
  clockOffsetMs: number;
}

export interface Probe {
  status: ConductorStatus;
  sent: Tally[];
  received: Tally[];
}

/** How many messages that count as in flight have passed one end of a connection. */
export interface Tally {
  connection: string;
  peer: NodeId;
  count: number;
}

/** Gossip summaries change nothing, and go on for ever while a peer cannot be reached. */
export function countsAsInFlight(message: Message): boolean {
  return message.body.type !== "gossip-summary";
}
