import type { Eventual } from "../zome.js";
import { type HostLine, isPromise } from "./host-line.js";
import type { Ending } from "./instance.js";
import type { GuestModule } from "./module.js";
import { GuestThread } from "./thread.js";

// Running again costs more with every wait. Once it has cost about as much as starting a thread, the guest gets one.
const MAX_REPEATED_STEPS = 3_000_000;
const STEPS_PER_ANSWER = 200;
// On a thread nothing is run again, so no answer has to be kept.
const MAX_JOURNAL_BYTES = 64 * 2 ** 20;
const BYTES_PER_ANSWER = 256;

/**
 * One call of an exported function. WASM cannot wait for a promise, so the guest is stopped, and when the answer is
 * there it is run again from the start. It is deterministic, so it asks the same things; the journal answers those.
 */
export class Invocation {
  private readonly journal: Uint8Array[] = [];
  private journalBytes = 0;
  private repeatedSteps = 0;
  private waitCount = 0;

  constructor(
    private readonly module: GuestModule,
    private readonly fn: string,
    private readonly input: Uint8Array,
    private readonly line: HostLine,
  ) {}

  run(): Eventual<Ending> {
    const { ending, awaited } = this.attempt();
    if (ending !== null) return ending;
    return awaited === null ? this.runOnThread() : this.resume(awaited);
  }

  /** With neither an ending nor a promise, the journal is full. */
  private attempt(): { ending: Ending | null; awaited: Promise<Uint8Array> | null } {
    let position = 0;
    let awaited: Promise<Uint8Array> | null = null;
    const failures: unknown[] = [];
    const answer = (name: string, input: Uint8Array): Uint8Array | null => {
      if (position < this.journal.length) return this.journal[position++];
      if (this.journalBytes > MAX_JOURNAL_BYTES) return null;
      try {
        const output = this.line.ask(name, input);
        if (!isPromise(output)) return this.journal[(position = this.record(output)) - 1];
        awaited = output;
      } catch (error) {
        failures.push(error);
      }
      return null;
    };
    const ending = this.module.withInstance((instance) => {
      const result = instance.run(this.fn, this.input, answer);
      if (result === null) this.repeatedSteps += instance.stepsTaken + position * STEPS_PER_ANSWER;
      return result;
    });
    if (failures.length > 0) throw failures[0];
    return { ending, awaited };
  }

  private async resume(first: Promise<Uint8Array>): Promise<Ending> {
    for (let awaited: Promise<Uint8Array> | null = first; awaited !== null;) {
      this.record(await awaited);
      if (++this.waitCount > 2 && this.repeatedSteps > MAX_REPEATED_STEPS) break;
      const next = this.attempt();
      if (next.ending !== null) return next.ending;
      awaited = next.awaited;
    }
    return this.runOnThread();
  }

  private async runOnThread(): Promise<Ending> {
    const thread = GuestThread.take();
    const unread = this.journal.reverse();
    let report = thread.start(this.module, this.fn, this.input);
    try {
      while (report.kind === "asks") {
        const output = unread.pop() ?? this.line.ask(report.name, report.input);
        report = thread.answer(isPromise(output) ? await output : output);
      }
      return report;
    } finally {
      thread.release(report);
    }
  }

  private record(output: Uint8Array): number {
    this.journalBytes += output.length + BYTES_PER_ANSWER;
    return this.journal.push(output);
  }
}
