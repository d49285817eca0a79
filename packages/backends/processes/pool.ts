import { spawnWorker, type LocalWorker, type Worker } from "./local-worker.js";

/** Where a backend gets its workers. */
export interface WorkerSource<Kind extends Worker = Worker> {
  /** Starts workers ahead of need, until that many are idle. */
  warm(count: number): void;
  take(): Kind;
  /** Takes back a worker whose conductor has stopped. */
  release(worker: Kind): void;
}

const MAX_IDLE_WORKERS = 16;
const IDLE_LIFE_MS = 30_000;

// Taken at once, since a test may put the globals on a virtual clock.
const { setTimeout, clearTimeout } = globalThis;

/** The workers of this machine. An idle one keeps its compiled zomes, and never keeps the test's process alive. */
class WorkerPool implements WorkerSource<LocalWorker> {
  readonly #idle = new Map<LocalWorker, NodeJS.Timeout>();
  readonly #used = new WeakSet<LocalWorker>();

  warm(count: number): void {
    while (this.#idle.size < Math.min(count, MAX_IDLE_WORKERS)) this.release(this.#spawn());
  }

  take(): LocalWorker {
    const idle = [...this.#idle.keys()];
    // The last that was used has the right zomes compiled; of the unused, the first is furthest in starting.
    const worker = idle.findLast((candidate) => this.#used.has(candidate)) ?? idle[0] ?? this.#spawn();
    this.#used.add(worker);
    this.#remove(worker);
    worker.setKeepsAlive(true);
    return worker;
  }

  release(worker: LocalWorker): void {
    worker.setKeepsAlive(false);
    if (this.#idle.size >= MAX_IDLE_WORKERS) return worker.kill();
    this.#idle.set(worker, setTimeout(() => this.#retire(worker), IDLE_LIFE_MS).unref());
  }

  #spawn(): LocalWorker {
    const worker = spawnWorker();
    void worker.ended.then(() => this.#remove(worker));
    return worker;
  }

  // One idle worker always stays, because it removes the conductors' files if the test's process is killed.
  #retire(worker: LocalWorker): void {
    if (this.#idle.size === 1) return;
    this.#remove(worker);
    worker.kill();
  }

  #remove(worker: LocalWorker): void {
    clearTimeout(this.#idle.get(worker));
    this.#idle.delete(worker);
  }
}

export const localWorkers: WorkerSource = new WorkerPool();
