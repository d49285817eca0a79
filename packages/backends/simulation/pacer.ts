import { later, realElapsedMs } from "./real-time.js";
import { RealWorkGauge } from "./real-work.js";
import type { Scope } from "./scope.js";

/** How often to look again at work outside the simulation. */
const POLL_MS = 10;
/** Reading a file must not move the clock, or no run that does so could be repeated. */
const IO_PATIENCE_MS = 1000;
/** Work on Node's thread pool (zlib, `crypto.subtle`) leaves no sign, so it gets this long to show itself. */
const GRACE_MS = 250;
/** How far the clock runs for a scenario that neither calls nor waits, before it counts as stuck. */
const HORIZON_US = { scheduled: 3_600_000_000, other: 300_000_000 };

/** Decides, when only timers are left, whether the clock jumps, follows the real one, or the scenario is stuck. */
export class Pacer {
  readonly #gauge: RealWorkGauge;
  #cancelAlarm?: () => void;
  #alarmSetMs = 0;
  /** Real time sat out since a timer last fired, and since the test was last heard from. */
  #creditMs = 0;
  #silenceMs = 0;
  #heardUs = 0;

  constructor(
    private readonly scope: Scope,
    private readonly onStuck: () => void,
  ) {
    this.#gauge = new RealWorkGauge(scope);
  }

  /** The scenario has made a request or begun a wait. */
  heardFromTest(): void {
    this.stop();
    this.#silenceMs = 0;
    this.#heardUs = this.scope.scheduler.nowUs;
  }

  /** True if it fired a timer. If not, it wakes the scheduler when there is reason to look again. */
  idle(): boolean {
    this.stop();
    const { timers } = this.scope.scheduler;
    if (timers.countOf("sleep") > 0) return this.#fire();
    const isWaiting = timers.countOf("deadline") > 0;
    if (!isWaiting && !this.scope.isEntered) return this.#followRealClock(Infinity);
    const work = this.#gauge.read();
    if (work === "io" && this.#silenceMs < IO_PATIENCE_MS) return this.#lookAgain(POLL_MS);
    if (work !== "none") return this.#followRealClock(POLL_MS);
    return isWaiting ? this.#fire() : this.#serveUnknownWait();
  }

  /** Moves the clock on in the middle of a step, unless something could happen meanwhile, in the simulation or outside. */
  skip(delayMs: number): boolean {
    const { scheduler } = this.scope;
    const delayUs = Math.ceil(delayMs * 1000);
    if (!scheduler.isFreeFor(delayUs) || this.#gauge.read() !== "none") return false;
    scheduler.nowUs += delayUs;
    return true;
  }

  stop(): void {
    if (!this.#cancelAlarm) return;
    this.#cancelAlarm();
    this.#cancelAlarm = undefined;
    const satOutMs = realElapsedMs() - this.#alarmSetMs;
    this.#creditMs += satOutMs;
    this.#silenceMs += satOutMs;
  }

  /** The scenario awaits a promise of its own, which a signal may yet settle. */
  #serveUnknownWait(): boolean {
    const { timers } = this.scope.scheduler;
    const horizonUs = this.#heardUs + (timers.countOf("schedule") > 0 ? HORIZON_US.scheduled : HORIZON_US.other);
    const hasHope = timers.next !== undefined && timers.next.dueUs <= horizonUs;
    const patienceMs = hasHope ? POLL_MS : GRACE_MS;
    if (this.#silenceMs < patienceMs) return this.#lookAgain(POLL_MS);
    if (hasHope) return this.#fire();
    this.onStuck();
    return false;
  }

  #followRealClock(pollMs: number): boolean {
    const { timers, nowUs } = this.scope.scheduler;
    const remainingMs = ((timers.next?.dueUs ?? Infinity) - nowUs) / 1000 - this.#creditMs;
    if (remainingMs <= 0) return this.#fire();
    return this.#lookAgain(Math.min(remainingMs, pollMs), pollMs < Infinity);
  }

  #fire(): true {
    this.#creditMs = 0;
    this.scope.scheduler.fireNext();
    return true;
  }

  #lookAgain(delayMs: number, keepsProcessAlive = true): false {
    this.#alarmSetMs = realElapsedMs();
    // A process that was starved of the CPU has not really waited, so no alarm counts for more than was asked.
    this.#cancelAlarm = later(delayMs, keepsProcessAlive, () => {
      this.#alarmSetMs = Math.max(this.#alarmSetMs, realElapsedMs() - delayMs - 1);
      this.stop();
      this.scope.scheduler.wake();
    });
    return false;
  }
}
