import type { BlockCounts } from "../counting.js";
import type { Eventual } from "../zome.js";
import { type HostLine, Question } from "./host-line.js";
import { isPromise } from "../eventual.js";
import type { Ending } from "./instance.js";
import type { GuestModule } from "./module.js";
import type { PastRun } from "./past-runs.js";
import { GuestThread } from "./thread.js";

// Running again costs more with every wait. Once it has cost about as much as starting a thread, the guest gets one.
const MIN_RUNS = 3;
const MAX_REPEATED_STEPS = 3_000_000;
const STEPS_PER_ANSWER = 200;
// On a thread nothing is run again, so no answer has to be kept.
const MAX_JOURNAL_BYTES = 64 * 2 ** 20;
const BYTES_PER_ANSWER = 256;

// Some milliseconds without a host call, which no ordinary zome function takes.
const LONG_STRETCH_STEPS = 3_000_000;
const PATIENCE_MS = 10;

/** Where a guest stands: it has ended, or it needs this answer, or (with none) more time. */
type Progress = Ending | Promise<Uint8Array | void>;

/** Resolves after the event loop has had a turn. */
export type Breather = () => Promise<void>;

/**
 * One call of an exported function. WASM cannot wait for a promise, so the guest is stopped, and when the answer is
 * there it is run again from the start. It is deterministic, so it asks the same things; the journal answers those.
 * Whether it moves to a thread cannot be seen from outside, not even in the order in which promises settle.
 * The exception is given a `breather`: then a guest that computes for long does so on a thread, while this one goes on.
 * A call that was made before is not run at all, for as long as the host, which is asked everything, answers as it did then.
 */
export class Invocation {
  private readonly journal: Uint8Array[] = [];
  /** What the journal's answers answer, until the guest moves to a thread. */
  private readonly questions: Question[] = [];
  private readonly key: string | null;
  /** The past runs that got the same answers as this one has so far. */
  private alike: readonly PastRun[];
  private journalBytes = 0;
  private repeatedSteps = 0;
  private runCount = 0;
  private thread: GuestThread | null = null;
  private isLong = false;
  /** Of the run that has got furthest. */
  private counted: BlockCounts | undefined;

  constructor(
    private readonly module: GuestModule,
    private readonly fn: string,
    private readonly input: Uint8Array,
    private readonly line: HostLine,
    private readonly breather?: Breather,
  ) {
    this.key = module.pastRuns.keyOf(fn, input);
    this.alike = this.key === null ? [] : module.pastRuns.of(this.key);
  }

  run(): Eventual<Ending> {
    const progress = this.advance();
    return isPromise(progress) ? this.finish(progress) : progress;
  }

  private async finish(first: Promise<Uint8Array | void>): Promise<Ending> {
    let progress: Progress = first;
    try {
      while (isPromise(progress)) {
        const output: Uint8Array | void = await progress;
        if (output) this.record(output);
        progress = this.advance();
      }
      return progress;
    } finally {
      this.releaseThread();
    }
  }

  private advance(): Progress {
    const recalled = this.recall();
    if (recalled) return recalled;
    const isCostly = this.runCount >= MIN_RUNS && this.repeatedSteps > MAX_REPEATED_STEPS;
    const staysHere = this.thread === null && !(isCostly && GuestThread.hasRoom());
    return (staysHere && this.runHere()) || this.runOnThread();
  }

  /** Asks what the guest would ask. Null once no past run has had the answers that this one has. */
  private recall(): Progress | null {
    while (this.alike.length > 0) {
      const { questions, output, counts } = this.alike[0];
      const question = questions[this.journal.length];
      if (!question) {
        this.count(counts);
        return { kind: "returned", output: output.slice() };
      }
      let answer: Eventual<Uint8Array>;
      try {
        answer = this.ask(question);
      } catch (error) {
        this.countSoFar();
        throw error;
      }
      if (isPromise(answer)) {
        this.countSoFar();
        return answer;
      }
      this.record(answer);
    }
    return null;
  }

  /** The call may get no further, and a past run has the counts only of its whole course. */
  private countSoFar(): void {
    if (this.module.layout.drains.length === 0) return;
    this.module.withInstance((instance) => {
      let position = 0;
      instance.run(this.fn, this.input, () => this.journal[position++] ?? null);
      this.count(instance.counts);
    });
  }

  private ask(question: Question): Eventual<Uint8Array> {
    if (this.key !== null) this.questions.push(question);
    return this.line.ask(question);
  }

  /** Null if the journal is full, or the guest computes for long. */
  private runHere(): Progress | null {
    let position = 0;
    let awaited: Promise<Uint8Array> | null = null;
    const failures: unknown[] = [];
    const stretchSteps = this.breather && GuestThread.hasRoom() ? LONG_STRETCH_STEPS : Infinity;
    this.runCount++;
    const ending = this.module.withInstance((instance) => {
      const result = instance.run(
        this.fn,
        this.input,
        (name, input) => {
          if (position < this.journal.length) return this.journal[position++];
          if (this.journalBytes > MAX_JOURNAL_BYTES) return null;
          try {
            const output = this.ask(new Question(name, input));
            if (isPromise(output)) awaited = output;
            else this.record(output);
          } catch (error) {
            failures.push(error);
          }
          return this.journal[position++] ?? null;
        },
        stretchSteps,
      );
      this.count(instance.counts);
      if (this.key !== null && result?.kind === "returned") {
        const { questions, journal: answers } = this;
        this.module.pastRuns.add(this.key, { questions, answers, output: result.output, counts: instance.counts });
      }
      this.isLong = result === null && instance.hasOverrun;
      if (result === null) this.repeatedSteps += instance.stepsTaken + position * STEPS_PER_ANSWER;
      return result;
    });
    if (failures.length > 0) throw failures[0];
    return ending ?? awaited;
  }

  /** The journal holds what the thread has not heard yet: everything at first, later the one awaited answer. */
  private runOnThread(): Progress {
    const patienceMs = this.isLong ? PATIENCE_MS : Infinity;
    const thread = (this.thread ??= new GuestThread(this.module, this.fn, this.input, patienceMs));
    if (thread.report.kind === "computes") thread.lookAgain();
    let heard = 0;
    while (heard < this.journal.length && thread.report.kind === "asks") thread.answer(this.journal[heard++]);
    this.journal.splice(0, heard);
    try {
      while (thread.report.kind === "asks") {
        const output = this.line.ask(new Question(thread.report.name, thread.report.input));
        if (isPromise(output)) return output;
        thread.answer(output);
      }
    } catch (error) {
      this.releaseThread();
      throw error;
    }
    const { report } = thread;
    if (report.kind === "computes") return this.breather!();
    this.releaseThread();
    return report;
  }

  private releaseThread(): void {
    this.count(this.thread?.release());
    this.thread = null;
  }

  /** A run repeats all that those before it did, which on Holochain happens once. So only what it adds is reported. */
  private count(counts: BlockCounts | undefined): void {
    if (!counts?.length) return;
    const added = this.counted ? beyond(counts, this.counted) : counts;
    if (added.length === 0) return;
    this.counted = counts;
    this.line.ran(added);
  }

  private record(output: Uint8Array): void {
    const { length } = this.journal;
    if (this.alike.length > 0) this.alike = this.alike.filter(({ answers }) => isSame(answers[length], output));
    this.journalBytes += output.length + BYTES_PER_ANSWER;
    this.journal.push(output);
  }
}

function isSame(one: Uint8Array, other: Uint8Array): boolean {
  return one === other || (one.length === other.length && Buffer.compare(one, other) === 0);
}

function beyond(counts: BlockCounts, earlier: BlockCounts): BlockCounts {
  const before = new Map<number, number>();
  for (let at = 0; at < earlier.length; at += 2) before.set(earlier[at], earlier[at + 1]);
  const added: number[] = [];
  for (let at = 0; at < counts.length; at += 2) {
    const more = counts[at + 1] - (before.get(counts[at]) ?? 0);
    if (more > 0) added.push(counts[at], more);
  }
  return Uint32Array.from(added);
}
