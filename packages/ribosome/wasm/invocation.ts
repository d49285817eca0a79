import type { Eventual } from "../zome.js";
import { type HostLine, isPromise } from "./host-line.js";
import type { Ending } from "./instance.js";
import type { GuestModule } from "./module.js";
import { GuestThread } from "./thread.js";

// Running again costs more with every wait. Once it has cost about as much as starting a thread, the guest gets one.
const MIN_RUNS = 3;
const MAX_REPEATED_STEPS = 3_000_000;
const STEPS_PER_ANSWER = 200;
// On a thread nothing is run again, so no answer has to be kept.
const MAX_JOURNAL_BYTES = 64 * 2 ** 20;
const BYTES_PER_ANSWER = 256;

/** Where a guest stands: it has ended, or it needs this answer. */
type Progress = Ending | Promise<Uint8Array>;

/**
 * One call of an exported function. WASM cannot wait for a promise, so the guest is stopped, and when the answer is
 * there it is run again from the start. It is deterministic, so it asks the same things; the journal answers those.
 * Whether it moves to a thread cannot be seen from outside, not even in the order in which promises settle.
 */
export class Invocation {
  private readonly journal: Uint8Array[] = [];
  private journalBytes = 0;
  private repeatedSteps = 0;
  private runCount = 0;
  private thread: GuestThread | null = null;

  constructor(
    private readonly module: GuestModule,
    private readonly fn: string,
    private readonly input: Uint8Array,
    private readonly line: HostLine,
  ) {}

  run(): Eventual<Ending> {
    const progress = this.advance();
    return isPromise(progress) ? this.finish(progress) : progress;
  }

  private async finish(first: Promise<Uint8Array>): Promise<Ending> {
    let progress: Progress = first;
    try {
      while (isPromise(progress)) {
        this.record(await progress);
        progress = this.advance();
      }
      return progress;
    } finally {
      this.releaseThread();
    }
  }

  private advance(): Progress {
    const isCostly = this.runCount >= MIN_RUNS && this.repeatedSteps > MAX_REPEATED_STEPS;
    const staysHere = this.thread === null && !(isCostly && GuestThread.hasRoom());
    return (staysHere && this.runHere()) || this.runOnThread();
  }

  /** Null if the journal is full. */
  private runHere(): Progress | null {
    let position = 0;
    let awaited: Promise<Uint8Array> | null = null;
    const failures: unknown[] = [];
    this.runCount++;
    const ending = this.module.withInstance((instance) => {
      const result = instance.run(this.fn, this.input, (name, input) => {
        if (position < this.journal.length) return this.journal[position++];
        if (this.journalBytes > MAX_JOURNAL_BYTES) return null;
        try {
          const output = this.line.ask(name, input);
          if (isPromise(output)) awaited = output;
          else this.record(output);
        } catch (error) {
          failures.push(error);
        }
        return this.journal[position++] ?? null;
      });
      if (result === null) this.repeatedSteps += instance.stepsTaken + position * STEPS_PER_ANSWER;
      return result;
    });
    if (failures.length > 0) throw failures[0];
    return ending ?? awaited;
  }

  /** The journal holds what the thread has not heard yet: everything at first, later the one awaited answer. */
  private runOnThread(): Progress {
    const thread = (this.thread ??= new GuestThread(this.module, this.fn, this.input));
    for (const output of this.journal.splice(0)) if (thread.report.kind === "asks") thread.answer(output);
    try {
      while (thread.report.kind === "asks") {
        const output = this.line.ask(thread.report.name, thread.report.input);
        if (isPromise(output)) return output;
        thread.answer(output);
      }
    } catch (error) {
      this.releaseThread();
      throw error;
    }
    const ending = thread.report;
    this.releaseThread();
    return ending;
  }

  private releaseThread(): void {
    this.thread?.release();
    this.thread = null;
  }

  private record(output: Uint8Array): void {
    this.journalBytes += output.length + BYTES_PER_ANSWER;
    this.journal.push(output);
  }
}
