import { spawn, type ChildProcess } from "node:child_process";
import type { Socket } from "node:net";
import { PassThrough } from "node:stream";
import { Channel } from "./channel.js";
import { FOLDER_PREFIX } from "./folders.js";
import type { WorkerService } from "./services.js";
import { FRUGAL_OPTIONS } from "./v8-tuning.js";
import { workerScripts } from "./worker-script.js";

/** A process that runs conductors, wherever it is. */
export interface Worker {
  readonly channel: Channel<WorkerService>;
  readonly pid: number | undefined;
  /** What it may ask of the test's process beyond, or in place of, the `HubService`. */
  readonly extraService?: object;
  /** Never rejects. */
  readonly ended: Promise<void>;
  /** Set by the node that it works for. */
  onEnd?: (end: WorkerEnd) => void;
  /** Whether it keeps this process from exiting. */
  setKeepsAlive?(isOn: boolean): void;
  /** Ends it with no warning. */
  kill(): void;
}

export interface WorkerEnd {
  /** False if something outside ended it. */
  isFault: boolean;
  /** Completes "its process …". */
  description: string;
}

export interface LocalWorker extends Worker {
  setKeepsAlive(isOn: boolean): void;
}

const KEPT_ERROR_CHARS = 4000;
const OUTSIDE_SIGNALS = ["SIGKILL", "SIGTERM", "SIGINT"];

/** Not by execa, which leaves an uncaught error behind when the process is out of file descriptors. */
export function spawnWorker(): LocalWorker {
  const { start, main } = workerScripts();
  // Node would read every certificate before it ran anything, and a worker opens no TLS connection.
  const { NODE_EXTRA_CA_CERTS: _certificates, ...env } = process.env;
  const child: ChildProcess = spawn(process.execPath, [start, FOLDER_PREFIX, main], {
    // The test's loaders and debugger port are not for the worker.
    env: { ...env, NODE_OPTIONS: `${FRUGAL_OPTIONS} ${process.env.FERMATA_WORKER_OPTIONS ?? ""}` },
    // Outside the test's process group it survives Ctrl-C just long enough to remove the files.
    detached: process.platform !== "win32",
    windowsHide: true,
  });
  // A process that could not be started may have no streams.
  const streams = [child.stdin, child.stdout, child.stderr].map((stream) => (stream ?? new PassThrough()) as Socket);
  const [stdin, stdout, stderr] = streams;
  const channel = new Channel<WorkerService>(stdout, stdin);
  let errorOutput = "";
  stderr.setEncoding("utf8").on("error", () => {});
  stderr.on("data", (text: string) => {
    errorOutput = (errorOutput + text).slice(-KEPT_ERROR_CHARS);
    process.stderr.write(text);
  });
  const ended = endOf(child).then(({ isFault, description: how }) => {
    const description = `${how}\n${errorOutput}`.trim();
    channel.close(new Error(`The conductor's process ${description}`));
    worker.onEnd?.({ isFault, description });
  });
  const worker: LocalWorker = {
    channel,
    pid: child.pid,
    ended,
    kill: () => void (child.pid !== undefined && child.kill("SIGKILL")),
    setKeepsAlive: (isOn) => [child, ...streams].forEach((handle) => (isOn ? handle.ref?.() : handle.unref?.())),
  };
  return worker;
}

function endOf(child: ChildProcess): Promise<WorkerEnd> {
  return new Promise((resolve) => {
    let garbled: Error | undefined;
    child.stdout?.once("error", (error) => {
      garbled = error;
      child.kill("SIGKILL");
    });
    child.on("error", ({ code, message }: NodeJS.ErrnoException) => {
      const help = code === "EMFILE" ? " Raise `ulimit -n`, or run fewer conductors at once." : "";
      resolve({ isFault: true, description: `could not be started: ${message}.${help}` });
    });
    child.once("close", (exitCode, signal) => {
      if (garbled) return resolve({ isFault: true, description: `wrote what cannot be read: ${garbled.message}` });
      const description = signal ? `was ended by ${signal}.` : `exited with code ${exitCode}.`;
      resolve({ isFault: !OUTSIDE_SIGNALS.includes(signal ?? ""), description });
    });
  });
}
