import type { AppSource, ConductorConfig } from "../conductor/index.js";
import type { NodeId, Rules } from "../network/index.js";
import type { Line, LogLevel, Timestamp } from "../protocol/index.js";
import type { EventLog } from "../trace/index.js";
import type { Control, ConductorStatus } from "./control.js";

/**
 * Where conductors run: in a worker process each, all in the test's process on a virtual clock, or on real Holochain.
 */
export type BackendName = "processes" | "simulation" | "holochain";

/** Where one scenario's conductors run. What a backend cannot do, it refuses at once with `UnsupportedError`. */
export interface Backend {
  readonly name: BackendName;
  readonly seed: number;
  readonly clock: BackendClock;
  /** Keys, nonces, seeds and ids all come from here. */
  randomBytes(length: number): Uint8Array;

  /** Present if `isLogged` was set. */
  readonly log?: EventLog;
  /** Gathers what other processes have recorded so far. */
  flushLog?(): Promise<void>;

  /** In the order in which they were added. */
  readonly nodes: readonly Node[];
  /** The names of the machines that it was given. */
  readonly hosts?: readonly string[];
  /** The node is not running yet. `host` is one of `hosts`. */
  addNode(id: NodeId, settings: NodeSettings, host?: string): Node;
  /** A hint that these apps are about to be installed. Never throws. */
  prepare?(sources: AppSource[]): void;

  /** The faults that act on messages. A backend that cannot intercept messages throws when a rule is added. */
  readonly rules: Rules;
  /** Call after adding or removing a rule. It takes effect before any request that the test makes afterwards. */
  rulesChanged(): void;
  /** Resolves when every message that has passed the rules so far has reached its receiver. */
  delivered(): Promise<void>;

  /** Absent where the conductors cannot be asked, so that waits have to poll the Admin API. */
  survey?(): Promise<Survey>;
  /** Calls the listener after anything that a wait might look at has changed. Returns a function that ends that. */
  onChange(listener: () => void): () => void;
  /** Declares a wait until the returned function is called. */
  waiting?(wait: Wait): () => void;

  /** Keeps virtual time still while the platform does something, such as loading a module. */
  standStillFor?<Value>(promise: Promise<Value>): Promise<Value>;

  /** Runs a scenario's body. Rejects if the backend itself fails meanwhile; may add its own facts to an error. */
  run<Result>(body: () => Promise<Result>): Promise<Result>;
  /** Ends every node, timer and socket. Nodes' files go too, unless they are to be kept. */
  close(options: { keepFiles: boolean }): Promise<void>;
}

/** Runs in `new Scenario()`, so it must be quick. Slow work, such as starting a server, waits for the first node. */
export type BackendFactory = (options: BackendOptions) => Backend;

export interface BackendOptions {
  /** Always present; a random one if the user gave none. */
  seed: number;
  isLogged: boolean;
  /** Absent when logs are off. */
  logLevel?: LogLevel;
  /** The same for what zomes trace. */
  zomeLogLevel?: LogLevel;
  /** Overrides the line that bundles are taken to be for. */
  line?: Line;
  /** How long a conductor's process may be silent, or a scenario have nothing to wait for. Absent or 0 for no limit. */
  stuckAfterMs?: number;
  /** The folder in which to record what the zomes run, as an absolute path. */
  coverage?: string;
}

export interface BackendClock {
  readonly isVirtual: boolean;
  nowUs(): Timestamp;
  /** Returns a function that cancels it. A "deadline" only ends a wait that has failed; a "pause" is to be sat out. */
  setTimer(delayMs: number, purpose: "pause" | "deadline", run: () => void): () => void;
}

export interface Wait {
  /** Completes "waiting for …". */
  what: string;
  /** Called by a backend that knows that nothing more can happen. The wait must then fail. */
  giveUp(): void;
}

/** The running nodes at one moment. If none is busy and nothing is in flight, nothing will happen unprompted. */
export interface Survey {
  statuses: Map<NodeId, ConductorStatus>;
  /** Messages on their way, by receiver. Not counted: gossip summaries, and what a rule holds or delays. */
  inFlight: Map<NodeId, number>;
}

/** One conductor, through all its stops and starts. */
export interface Node {
  readonly id: NodeId;
  /** Read at each start. */
  settings: NodeSettings;
  readonly isRunning: boolean;
  /** Resolves to the port of the Admin API. */
  start(): Promise<number>;
  stop(): Promise<void>;
  /** Ends it with no warning: only what its store has flushed survives. */
  crash(): Promise<void>;
  /** An open socket to one of its ports. */
  connect(port: number, origin?: string): Promise<ClientSocket>;
  /** Rejects if the node is not running. */
  control: Control;
  /** Skews its clock, also after a restart. */
  setClockOffset(offsetMs: number): Promise<void>;
  /** The last offset that was set. The test adds it to a call's expiry, or a skewed conductor would refuse the call. */
  readonly clockOffsetMs?: number;
  /** The folder of its files. */
  directory(): string;
  /** The id of its process, while it has one on this machine. */
  readonly pid?: number;
  /** One of the backend's `hosts`. */
  readonly host?: string;
  /** Gives what to name in `installApp` in place of this source. Throws if the node could not run it. */
  stage?(source: AppSource): AppSource;
}

export type NodeSettings = Omit<ConductorConfig, "node" | "life"> & {
  /** The origins that its Admin API admits. By default, all but those of pages from other machines. */
  adminOrigins?: string;
  /** Nodes find each other if they name the same one, or none. Others have to be introduced. It is only a name. */
  bootstrapServer?: string;
  /** Tryorama's network settings as the user gave them, for the real conductor's configuration file. */
  network?: Readonly<Record<string, number | undefined>>;
};

/** As much of a websocket as the client's `WsClient` uses. */
export interface ClientSocket {
  readonly OPEN: number;
  readonly readyState: number;
  readonly url: string;
  onmessage: ((event: { data: Buffer }) => void) | null;
  send(frame: Uint8Array): void;
  close(code?: number): void;
  addEventListener(type: "close", listener: (event: { code: number }) => void, options?: { once?: boolean }): void;
  removeEventListener(type: "close", listener: (event: { code: number }) => void): void;
}
