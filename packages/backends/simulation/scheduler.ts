import type { NodeId } from "../../network/index.js";
import { Agenda, type Job } from "./agenda.js";
import type { Choice, Chooser, NextChoice, Rank, Step } from "./chooser.js";
import { soon } from "./real-time.js";
import { Timers, type Purpose, type Timer } from "./timers.js";

export interface SchedulerHost {
  /** Runs the loop as part of the scenario, whoever woke it. */
  enter(loop: () => void): void;
  beforeStep(): void;
  /** Nothing is waiting but timers. Returns true if it made something happen, such as `fireNext`. */
  idle(): boolean;
  fail(error: unknown): void;
}

export interface StepWatcher {
  /** The step has been chosen. A rule made here already applies to its message. */
  before?(step: Step): void;
  /** Nothing else happens until a returned promise settles. Throwing fails the scenario. */
  after?(step: Step): void | Promise<void>;
}

export class StepLimitError extends Error {
  override name = "StepLimitError";
}

/** Lets the test runner and other scenarios have a turn. A count, since a time would differ from run to run. */
const STEPS_PER_TURN = 500;

/** Runs one step at a time, and lets every promise that it settled run its course before choosing the next. */
export class Scheduler {
  readonly agenda = new Agenda();
  readonly timers = new Timers();
  readonly watchers = new Set<StepWatcher>();
  steps = 0;
  /** Real time has passed up to here. The clock gets there before the next request of the test is taken. */
  catchUpUs = 0;
  #isAwake = false;
  #isStopped = false;
  #isDrained = false;
  #blockers = 0;
  #previous?: Rank;
  #whenQuiet: (() => void)[] = [];

  constructor(
    public nowUs: number,
    public chooser: Chooser,
    private readonly host: SchedulerHost,
    private maxSteps: number = Infinity,
  ) {}

  add(job: Job): void {
    this.agenda.add(job);
    this.wake();
  }

  setTimer(delayMs: number, purpose: Purpose, node: NodeId | null, run: () => void): () => void {
    const dueUs = this.nowUs + (delayMs > 0 ? Math.ceil(delayMs * 1000) : 0);
    const cancel = this.timers.add({ dueUs, purpose, node, run });
    this.wake();
    return cancel;
  }

  /** Runs once the conductors have nothing left to do at this moment, and the test has heard all they said. */
  whenQuiet(run: () => void): void {
    this.#whenQuiet.push(run);
    this.wake();
  }

  /** Brings the clock this far, through every timer on the way, before the test is heard again. */
  catchUp(toUs: number): void {
    this.catchUpUs = Math.max(this.catchUpUs, toUs);
    this.wake();
  }

  /** Whether no step is waiting, and no timer falls due within that time. */
  isFreeFor(delayUs: number): boolean {
    const isWaitedFor = this.agenda.count + this.#whenQuiet.length + this.#blockers > 0;
    return !isWaitedFor && (this.timers.next?.dueUs ?? Infinity) > this.nowUs + delayUs;
  }

  /** Stands still until a promise that the platform settles is done, so that how long it takes changes nothing. */
  standStillFor<Value>(promise: Promise<Value>): Promise<Value> {
    this.#blockers++;
    return promise.finally(() => {
      this.#blockers--;
      this.wake();
    });
  }

  choose(choice: Choice): number {
    if (choice.count <= 1) return 0;
    const chosen = this.chooser.choose(choice);
    if (Number.isInteger(chosen) && chosen >= 0 && chosen < choice.count) return chosen;
    throw new RangeError(`The chooser answered ${chosen} to "${choice.label}". Answer from 0 to ${choice.count - 1}.`);
  }

  fireNext(): void {
    const timer = this.timers.next;
    if (!timer) return;
    const step = this.watchers.size > 0 && this.#stepOf(timer);
    this.timers.removeNext();
    if (step) this.#before(step);
    this.nowUs = Math.max(this.nowUs, timer.dueUs);
    this.#count();
    timer.run();
    if (step) this.#after(step);
  }

  wake(): void {
    this.#isDrained = false;
    if (this.#isAwake || this.#isStopped) return;
    this.#isAwake = true;
    // Only once the code that woke it has run on, which may be about to begin the scenario's body.
    void SETTLED.then(() => this.host.enter(this.#queueTurn));
  }

  /** Goes on with another chooser, and with no limit or watcher. */
  windDown(chooser: Chooser): void {
    this.chooser = chooser;
    this.maxSteps = Infinity;
    this.watchers.clear();
  }

  stop(): void {
    this.#isStopped = true;
  }

  // A tick that a microtask queues runs when no microtask is left, and costs a tenth of a turn of the event loop.
  readonly #afterPromises = (): void => void SETTLED.then(this.#queueTurn);
  readonly #queueTurn = (): void => nextTick(this.#turn);

  readonly #turn = (): void => {
    if (this.#isStopped || this.#blockers > 0) return void (this.#isAwake = false);
    try {
      const { steps } = this;
      if (this.#step() || (this.#isDrained && this.host.idle())) {
        this.#isDrained = false;
        if (this.steps !== steps && this.steps % STEPS_PER_TURN === 0) soon(this.#turn);
        else this.#afterPromises();
      } else if (this.#isDrained) {
        this.#isAwake = false;
      } else {
        this.#isDrained = true;
        soon(this.#turn);
      }
    } catch (error) {
      this.#isAwake = false;
      this.host.fail(error);
    }
  };

  #step(): boolean {
    this.host.beforeStep();
    const { agenda } = this;
    if (agenda.countOf("data") + agenda.countOf("calls") === 0 && this.#quietStep()) return true;
    if (agenda.count === 0) return false;
    const index = this.choose(this.#nextChoice());
    if (index === agenda.count) {
      this.fireNext();
      return true;
    }
    const job = agenda.take(index);
    this.#previous = job.rank;
    this.#count();
    this.#before(job);
    job.run();
    this.#after(job);
    return true;
  }

  #quietStep(): boolean {
    const dueUs = this.timers.next?.dueUs ?? Infinity;
    if (this.#whenQuiet.length > 0 && this.agenda.countOf("answers") === 0) {
      const waiting = this.#whenQuiet;
      this.#whenQuiet = [];
      this.#count();
      for (const run of waiting) run();
      return true;
    }
    if (dueUs <= Math.max(this.nowUs, this.catchUpUs)) {
      this.fireNext();
      return true;
    }
    this.nowUs = Math.max(this.nowUs, this.catchUpUs);
    return false;
  }

  #nextChoice(): NextChoice {
    const { agenda } = this;
    const timer = this.timers.next;
    // Letting a time-out overtake the answer that it waits for would fail any scenario at all.
    const early = timer && timer.purpose !== "deadline" && timer.purpose !== "timeout" ? timer : null;
    return {
      type: "next",
      label: "next",
      previous: this.#previous,
      count: agenda.count + (early ? 1 : 0),
      candidate: (index) => (early && index === agenda.count ? this.#stepOf(early) : agenda.at(index)),
      countOf: (rank: Rank) => (rank === "time" && early ? 1 : agenda.countOf(rank)),
    };
  }

  #stepOf({ node, purpose, dueUs }: Timer): Step {
    return { type: "timer", lane: "clock", rank: "time", node, purpose, inMs: Math.max(0, dueUs - this.nowUs) / 1000 };
  }

  #count(): void {
    if (++this.steps <= this.maxSteps) return;
    throw new StepLimitError(`The simulation has run its limit of ${this.maxSteps} steps. Raise maxSteps to go on.`);
  }

  #before(step: Step): void {
    for (const watcher of this.watchers) watcher.before?.(step);
  }

  #after(step: Step): void {
    for (const watcher of this.watchers) {
      const pending = watcher.after?.(step);
      if (pending) void this.standStillFor(pending.catch((error: unknown) => this.host.fail(error)));
    }
  }
}

const SETTLED = Promise.resolve();
// Taken at once, since a test may put fakes in its place.
const { nextTick } = process;
