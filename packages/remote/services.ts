import type { WasmHash } from "../protocol/index.js";
import type { Script } from "../hdk/index.js";
import type { HubService, WorkerService } from "../backends/index.js";

/** What a scenario asks of a host, over the one connection that it has to it. */
export interface HostService {
  /** `peerAddress` overrides the one that the host would choose. */
  greet(peerAddress: string | null): HostFacts;
  /** Resolves to a port, at the peer address, that is open until `endCheck`. */
  beginCheck(): Promise<number>;
  reach(address: string, port: number, timeoutMs: number): Promise<void>;
  endCheck(): void;
  spawn(worker: number): void;
  /** To a worker's standard input. */
  write(worker: number, bytes: Uint8Array): void;
  kill(worker: number): void;
  /** Whether the workers can now read the code with this SHA-256, which the host may have from an earlier run. */
  findCode(digest: string): boolean;
  addCode(bytes: Uint8Array): void;
  /** Resolves when the scenario's processes and files are gone. */
  finish(): Promise<void>;
  beat(): void;
}

/** What a host tells the scenario. */
export interface ClientService {
  wrote(worker: number, bytes: Uint8Array): void;
  printed(worker: number, text: string): void;
  ended(worker: number, signal: string | null, exitCode: number | null): void;
  beat(): void;
}

export interface HostFacts {
  /** Where its conductors listen for peers. */
  peerAddress: string;
  /** The test's machine, as the host sees it. */
  clientAddress?: string;
  maxUploadBytes?: number;
}

/** The ports of a remote conductor's APIs are opened on the test's loopback, and its sockets are carried from there. */
export interface HostedWorkerService extends WorkerService {
  admits(listener: number, origin: string | null): boolean;
  socketOpened(socket: number, listener: number, origin: string | null): void;
  socketReceived(socket: number, frame: Uint8Array): void;
  socketClosed(socket: number): void;
}

export interface PortService {
  /** Resolves to the port. */
  openPort(listener: number, port: number): Promise<number>;
  closePort(listener: number): void;
  sendFrame(socket: number, frame: Uint8Array): void;
  dropSocket(socket: number): void;
}

export interface CodeService extends Pick<HubService, "readApp"> {
  /** These two resolve to a SHA-256 once the host has that code. */
  placeWasm(hash: WasmHash): Promise<string>;
  placeScript(script: Script): Promise<string>;
  readCoordinators(path: string): Uint8Array;
}

export type HostedHubService = HubService & PortService & CodeService;

export const BEAT_MS = 1000;

/** Room for what surrounds an upload in its frame. */
export const FRAME_OVERHEAD_BYTES = 64 * 1024;

export const BUILD_HEADER = "fermata-build";

export const NO_SCRIPTS =
  "`fermata serve` runs no JavaScript that a client sends, so it cannot run TypeScript zomes. Use an ssh:// host for them.";

export function uploadRefusal(bytes: number, maxBytes: number): string {
  const inMb = (count: number): string => `${Math.ceil((count / 2 ** 20) * 10) / 10} MB`;
  return `The host takes ${inMb(maxBytes)} from a scenario, and this needs ${inMb(bytes)}. Raise --max-upload-mb there.`;
}
