// eslint-disable-next-line no-restricted-imports -- a second stack, not concurrency: see GuestThread
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import type { BlockCounts } from "../counting.js";
import { PAGE_BYTES } from "../limits.js";
import { countsOf, type Ending } from "./instance.js";
import { GAUGES } from "./instrument.js";
import type { GuestModule } from "./module.js";
import { THREAD_SOURCE } from "./thread-source.js";

/** `drained` is there once the guest has ended or was stopped. */
export type Report = (Ending | { kind: "asks"; name: string; input: Uint8Array } | { kind: "computes" }) & {
  drained?: Uint8Array[];
};

const START_TIMEOUT_MS = 120_000;
// Each takes about 10 MiB, and a simulation may have a thousand calls waiting.
const MAX_BUSY_THREADS = 16;
const MAX_IDLE_THREADS = 2;
const [OUR_TURN, ITS_TURN] = [0, 1];

interface Link {
  worker: Worker;
  port: MessagePort;
  turn: Int32Array;
  /** Its first job, until it has started. */
  backlog?: unknown;
  hasStarted: boolean;
}

const idle: Link[] = [];
const busy = new Set<Link>();
// A stopped conductor drops its calls without settling them, and their threads would wait for ever.
const abandoned = new FinalizationRegistry<Link>(discard);

/**
 * A guest that can be left in the middle of a host call, as a coroutine is.
 * Only one of the two threads runs at a time, and nothing comes through the event loop, so a simulation stays exact.
 * With a finite `patienceMs` that is given up: a guest that takes longer is left computing, to be looked at again.
 */
export class GuestThread {
  /** Where the guest stands. */
  report: Report;
  private readonly link = idle.pop() ?? startThread();

  static hasRoom(): boolean {
    return busy.size < MAX_BUSY_THREADS;
  }

  constructor(
    { compiled, layout, limits }: GuestModule,
    fn: string,
    input: Uint8Array,
    private readonly patienceMs = Infinity,
  ) {
    busy.add(this.link);
    abandoned.register(this, this.link, this);
    const maxPages = Math.floor(limits.memoryBytes / PAGE_BYTES);
    const exports = { gauges: GAUGES, stackPointer: layout.globals[0], drains: layout.drains };
    const job = { compiled, fn, input, steps: limits.steps, maxPages, ...exports };
    this.report = exchange(this.link, job, patienceMs);
  }

  answer(output: Uint8Array): void {
    this.report = exchange(this.link, output, this.patienceMs);
  }

  lookAgain(): void {
    this.report = receive(this.link, 0);
  }

  /** Gives the counts of its whole run, if it counts. */
  release(): BlockCounts | undefined {
    abandoned.unregister(this);
    const { drained } = this.report.kind === "asks" ? exchange(this.link, null, Infinity) : this.report;
    // A guest that trapped may have filled its memory, which an idle thread would hold on to.
    const isSpent = this.report.kind === "trapped" || this.report.kind === "computes";
    if (isSpent || idle.length >= MAX_IDLE_THREADS) discard(this.link);
    else {
      busy.delete(this.link);
      idle.push(this.link);
    }
    return drained?.length ? countsOf(Buffer.concat(drained)) : undefined;
  }
}

function startThread(): Link {
  const { port1: port, port2 } = new MessageChannel();
  const turn = new Int32Array(new SharedArrayBuffer(4)).fill(ITS_TURN);
  const workerData = { port: port2, turn };
  // With the process's own options and environment it would load the test runner's hooks.
  const worker = new Worker(THREAD_SOURCE, { eval: true, workerData, transferList: [port2], execArgv: [], env: {} });
  worker.unref();
  return { worker, port, turn, hasStarted: false };
}

function discard(link: Link): void {
  busy.delete(link);
  void link.worker.terminate();
}

function exchange(link: Link, message: unknown, patienceMs: number): Report {
  if (!link.hasStarted) {
    link.backlog = message;
    return receive(link, patienceMs);
  }
  link.port.postMessage(message);
  Atomics.store(link.turn, 0, ITS_TURN);
  Atomics.notify(link.turn, 0);
  return receive(link, patienceMs);
}

function receive(link: Link, patienceMs: number): Report {
  if (awaitTurn(link, link.hasStarted ? patienceMs : Math.min(patienceMs, START_TIMEOUT_MS))) {
    const { message } = receiveMessageOnPort(link.port)!;
    if (link.hasStarted) return message;
    link.hasStarted = true;
    return exchange(link, link.backlog, patienceMs);
  }
  if (patienceMs !== Infinity) return { kind: "computes" };
  discard(link);
  throw new Error(`The thread for a zome call that keeps waiting did not start within ${START_TIMEOUT_MS} ms.`);
}

function awaitTurn({ turn }: Link, timeoutMs: number): boolean {
  while (Atomics.load(turn, 0) !== OUR_TURN) {
    if (Atomics.wait(turn, 0, ITS_TURN, timeoutMs) === "timed-out") return false;
  }
  return true;
}
