import type { Socket } from "node:net";
import { execa } from "execa";
import { Channel } from "./channel.js";
import { FOLDER_PREFIX } from "./folders.js";
import type { WorkerService } from "./services.js";
import { workerScript } from "./worker-script.js";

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

export function spawnWorker(): LocalWorker {
  const child = execa(process.execPath, [workerScript(), FOLDER_PREFIX], {
    // The test's loaders and debugger port are not for the worker.
    env: { NODE_OPTIONS: process.env.FERMATA_WORKER_OPTIONS ?? "" },
    // Outside the test's process group it survives Ctrl-C just long enough to remove the files.
    detached: process.platform !== "win32",
    cleanup: false,
    buffer: false,
    reject: false,
  });
  const channel = new Channel<WorkerService>(child.stdout, child.stdin);
  let errorOutput = "";
  child.stderr.on("data", (chunk: Buffer) => {
    errorOutput = (errorOutput + chunk.toString()).slice(-KEPT_ERROR_CHARS);
    process.stderr.write(chunk);
  });
  // Nothing more can be said to it, and execa would go on waiting for it to exit.
  let garbled: Error | undefined;
  child.stdout.once("error", (error) => {
    garbled = error;
    child.kill("SIGKILL");
  });
  const ended = child.then(({ signal, exitCode, shortMessage }) => {
    const how = garbled
      ? `wrote what cannot be read: ${garbled.message.replace(/\.$/, "")}`
      : signal
        ? `was ended by ${signal}`
        : exitCode === undefined
          ? `failed: ${shortMessage}`
          : `exited with code ${exitCode}`;
    const description = `${how}.\n${errorOutput}`.trim();
    channel.close(new Error(`The conductor's process ${description}`));
    worker.onEnd?.({ isFault: garbled !== undefined || !OUTSIDE_SIGNALS.includes(signal ?? ""), description });
  });
  const handles = [child, ...([child.stdin, child.stdout, child.stderr] as Socket[])];
  const worker: LocalWorker = {
    channel,
    pid: child.pid,
    ended,
    kill: () => void child.kill("SIGKILL"),
    setKeepsAlive: (isOn) => handles.forEach((handle) => (isOn ? handle.ref?.() : handle.unref?.())),
  };
  return worker;
}
