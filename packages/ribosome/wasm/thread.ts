// eslint-disable-next-line no-restricted-imports -- a second stack, not concurrency: see GuestThread
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import { PAGE_BYTES } from "../limits.js";
import type { Ending } from "./instance.js";
import { GAUGES } from "./instrument.js";
import type { GuestModule } from "./module.js";
import { THREAD_SOURCE } from "./thread-source.js";

export type Report = Ending | { kind: "asks"; name: string; input: Uint8Array };

const START_TIMEOUT_MS = 120_000;
const MAX_IDLE_THREADS = 2;
const [OUR_TURN, ITS_TURN] = [0, 1];

const idle: GuestThread[] = [];
// A stopped conductor drops its calls without settling them, and their threads would wait for ever.
const abandoned = new FinalizationRegistry<Worker>((worker) => void worker.terminate());

/**
 * A guest that can be left in the middle of a host call, as a coroutine is.
 * Only one of the two threads runs at a time, and nothing comes through the event loop, so a simulation stays exact.
 */
export class GuestThread {
  private readonly turn = new Int32Array(new SharedArrayBuffer(4)).fill(ITS_TURN);
  private readonly port: MessagePort;
  private readonly worker: Worker;

  static take(): GuestThread {
    return idle.pop() ?? new GuestThread();
  }

  private constructor() {
    const { port1, port2 } = new MessageChannel();
    this.port = port1;
    const workerData = { port: port2, turn: this.turn };
    // With the process's own options and environment it would load the test runner's hooks.
    this.worker = new Worker(THREAD_SOURCE, { eval: true, workerData, transferList: [port2], execArgv: [], env: {} });
    this.worker.unref();
    abandoned.register(this, this.worker);
    this.receive(START_TIMEOUT_MS);
  }

  start({ compiled, layout, limits }: GuestModule, fn: string, input: Uint8Array): Report {
    const maxPages = Math.floor(limits.memoryBytes / PAGE_BYTES);
    const stackPointer = layout.globals[0];
    return this.exchange({ compiled, fn, input, steps: limits.steps, maxPages, gauges: GAUGES, stackPointer });
  }

  answer(output: Uint8Array): Report {
    return this.exchange(output);
  }

  /** `last` is the thread's latest report. */
  release(last: Report): void {
    if (last.kind === "asks") this.exchange(null);
    // A guest that trapped may have filled its memory, which an idle thread would hold on to.
    if (last.kind !== "trapped" && idle.length < MAX_IDLE_THREADS) idle.push(this);
    else void this.worker.terminate();
  }

  private exchange(message: unknown): Report {
    this.port.postMessage(message);
    Atomics.store(this.turn, 0, ITS_TURN);
    Atomics.notify(this.turn, 0);
    return this.receive(Infinity);
  }

  private receive(timeoutMs: number): Report {
    while (Atomics.load(this.turn, 0) !== OUR_TURN) {
      if (Atomics.wait(this.turn, 0, ITS_TURN, timeoutMs) !== "timed-out") continue;
      throw new Error(`The thread for a zome call that keeps waiting did not start within ${timeoutMs} ms.`);
    }
    return receiveMessageOnPort(this.port)!.message;
  }
}
