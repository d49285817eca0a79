import { spawn, type ChildProcess } from "node:child_process";
import { readFileSync } from "node:fs";
import { networkInterfaces } from "node:os";
import type { Readable, Writable } from "node:stream";
import { Channel, removeFolder, LOOPBACK } from "../../backends/index.js";
import { BEAT_MS, FRAME_OVERHEAD_BYTES, type ClientService, type HostFacts, type HostService } from "../services.js";
import { CodeStore, keepInCache } from "./code-store.js";
import { PeerCheck } from "./peer-check.js";
import type { WorkerSettings } from "./worker.js";

export interface SessionSettings {
  script: string;
  /** Empty but for the script, and the session's to remove. */
  folder: string;
  /** The two ends of the connection. */
  ownAddress?: string;
  clientAddress?: string;
  /** Present if the client has no account on this machine. */
  limits?: Limits;
}

export interface Limits {
  maxUploadBytes: number;
  /** Throws if there is no room for another conductor. Returns a function that gives the room back, once. */
  reserve(): () => void;
}

interface RunningWorker {
  child: ChildProcess;
  ended: Promise<void>;
  giveBack?(): void;
}

/** Frees the host if the client's machine vanishes without hanging up. Long enough to pause the test in a debugger. */
const MAX_SILENT_BEATS = 300;

/** One scenario's processes and files on a host. They last as long as its connection does. */
export class Session {
  readonly ended: Promise<void>;
  readonly #client: Channel<ClientService>;
  readonly #code: CodeStore;
  readonly #check = new PeerCheck();
  readonly #workers = new Map<number, RunningWorker>();
  readonly #maxFrameBytes: number | undefined;
  #peerAddress: string;
  #clearing: Promise<void> | undefined;
  #end = (): void => {};

  constructor(
    input: Readable,
    output: Writable,
    private readonly settings: SessionSettings,
  ) {
    const { folder, limits, ownAddress = LOOPBACK } = settings;
    this.#peerAddress = ownAddress;
    this.#maxFrameBytes = limits && limits.maxUploadBytes + FRAME_OVERHEAD_BYTES;
    this.#code = new CodeStore(folder, limits?.maxUploadBytes);
    this.#client = new Channel(input, output, this.#maxFrameBytes);
    this.#client.service = this.#service();

    let silentBeats = 0;
    const beating = setInterval(
      () => (++silentBeats > MAX_SILENT_BEATS ? this.end() : this.#client.notify("beat")),
      BEAT_MS,
    );
    input.on("data", () => (silentBeats = 0));
    for (const event of ["end", "close"]) input.once(event, () => this.end());
    this.ended = new Promise<void>((resolve) => (this.#end = resolve)).then(() => {
      clearInterval(beating);
      this.#check.close();
      return this.#clear();
    });
  }

  end(): void {
    this.#end();
  }

  #service(): HostService {
    return {
      greet: (peerAddress) => this.#greet(peerAddress),
      beginCheck: () => this.#check.listen(addressToBind(this.#peerAddress)),
      reach: (address, port, timeoutMs) => this.#check.reach(address, port, timeoutMs),
      endCheck: () => this.#check.close(),
      spawn: (worker) => this.#spawn(worker),
      write: (worker, bytes) => void this.#workers.get(worker)?.child.stdin?.write(bytes),
      kill: (worker) => {
        const running = this.#workers.get(worker);
        running?.child.kill("SIGKILL");
        // A restart must find room, though the old process has yet to be reaped.
        running?.giveBack?.();
      },
      findCode: (digest) => this.#code.find(digest),
      addCode: (bytes) => this.#code.add(bytes),
      finish: () => {
        // The cache is written only at a clean end, so that a run that is killed leaves nothing on the host.
        this.#code.keep();
        if (!this.settings.limits) keepInCache(readFileSync(this.settings.script));
        return this.#clear();
      },
      beat: () => {},
    };
  }

  #greet(peerAddress: string | null): HostFacts {
    const { limits, clientAddress } = this.settings;
    if (peerAddress && !limits) this.#peerAddress = peerAddress;
    return { peerAddress: this.#peerAddress, clientAddress, maxUploadBytes: limits?.maxUploadBytes };
  }

  #spawn(id: number): void {
    if (this.#clearing) throw new Error("The scenario has ended.");
    if (this.#workers.has(id)) throw new Error("That worker exists already.");
    const { script, folder, limits } = this.settings;
    const settings: WorkerSettings = {
      folder,
      peerAddress: { advertised: this.#peerAddress, bound: addressToBind(this.#peerAddress) },
      isConfined: limits !== undefined,
      maxFrameBytes: this.#maxFrameBytes,
    };
    const flags = limits ? ["--disallow-code-generation-from-strings"] : [];
    const { FERMATA_TOKEN: _token, FERMATA_WORKER_OPTIONS = "", ...env } = process.env;
    const giveBack = limits?.reserve();
    let child: ChildProcess;
    try {
      child = spawn(process.execPath, [...flags, script, "worker", JSON.stringify(settings)], {
        env: { ...env, NODE_OPTIONS: FERMATA_WORKER_OPTIONS },
        windowsHide: true,
      });
    } catch (error) {
      // Lack of memory is thrown, not emitted.
      giveBack?.();
      throw error;
    }
    const ended = new Promise<void>((resolve) => {
      child.once("close", (exitCode, signal) => {
        this.#workers.delete(id);
        giveBack?.();
        this.#client.notify("ended", id, signal, exitCode);
        resolve();
      });
    });
    this.#workers.set(id, { child, ended, giveBack });
    child.on("error", (error) => this.#client.notify("printed", id, `${error.message}\n`));
    // A process that could not be given pipes has none.
    child.stdin?.on("error", () => {});
    child.stdout?.on("data", (bytes: Buffer) => this.#client.notify("wrote", id, bytes));
    child.stderr?.setEncoding("utf8").on("data", (text: string) => this.#client.notify("printed", id, text));
  }

  #clear(): Promise<void> {
    return (this.#clearing ??= (async () => {
      const workers = [...this.#workers.values()];
      for (const { child } of workers) child.kill("SIGKILL");
      await Promise.all(workers.map(({ ended }) => ended));
      removeFolder(this.settings.folder);
    })());
  }
}

/** A name, or an address that is translated on the way here, belongs to no interface. */
function addressToBind(advertised: string): string {
  const own = Object.values(networkInterfaces()).flatMap((addresses) => addresses ?? []);
  if (advertised.startsWith("127.") || own.some(({ address }) => address === advertised)) return advertised;
  if (advertised === "localhost") return advertised;
  return advertised.includes(":") ? "::" : "0.0.0.0";
}
