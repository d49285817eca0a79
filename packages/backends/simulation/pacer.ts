import { realElapsedMs } from "../../platform/index.js";
import { later } from "./real-time.js";
import { RealWorkGauge, type RealWork } from "./real-work.js";
import type { Scope } from "./scope.js";

/** How often to look again at work outside the simulation. */
const POLL_MS = 10;
/** Reading a file must not move the clock, or no run that does so could be repeated. */
const IO_PATIENCE_MS = 1000;
/** A test runner's own timer can look like a sleep of the test's, but it is seldom all that a scenario waits for. */
const TIMER_PATIENCE_MS = 50;
/** Work on Node's thread pool (zlib, `crypto.subtle`) leaves no sign, so it gets this long to show itself. */
const GRACE_MS = 250;
/** How far the clock runs for a scenario that neither calls nor waits, before it counts as stuck. */
const HORIZON_US = { scheduled: 3_600_000_000, other: 300_000_000 };

/** Decides, when only timers are left, whether the clock jumps, follows the real one, or the scenario is stuck. */
export class Pacer {
  readonly #gauge: RealWorkGauge;
  #cancelAlarm?: () => void;
  #alarm = { setMs: 0, delayMs: 0 };
  /** Real time sat out since a timer last fired, and since the test was last heard from. */
  #creditMs = 0;
  #silenceMs = 0;
  #heardUs = 0;
  /** The real time at which the test was last seen to do something, or to sleep for a known time. */
  #seenMs = realElapsedMs();
  /** The test is waiting for something real whose length is not known. Once that lasts, the clock follows the real one. */
  #absence?: { fromUs: number; fromSilenceMs: number; isFollowed: boolean };

  constructor(
    private readonly scope: Scope,
    private readonly onStuck: () => void,
  ) {
    this.#gauge = new RealWorkGauge(scope);
  }

  /** The time as the test sees it, which includes real time that the conductors have yet to catch up with. */
  nowUs(): number {
    const { scheduler } = this.scope;
    if (this.#absence?.isFollowed)
      scheduler.catchUp(this.#absence.fromUs + Math.ceil((realElapsedMs() - this.#seenMs) * 1000));
    return Math.max(scheduler.nowUs, scheduler.catchUpUs);
  }

  /** The scenario has made a request or begun a wait. */
  heardFromTest(): void {
    this.stop();
    this.#heardUs = this.#endAbsence();
    this.#silenceMs = 0;
  }

  /** True if it fired a timer. If not, it wakes the scheduler when there is reason to look again. */
  idle(): boolean {
    this.stop();
    const { timers } = this.scope.scheduler;
    if (timers.countOf("sleep") > 0) return this.#jump();
    const isWaiting = timers.countOf("deadline") > 0;
    const work = this.#gauge.read();
    this.#noteAbsence(work);
    if (!isWaiting && !this.scope.isEntered) return this.#waitForTest();
    if (work === "io" && this.#silenceMs < IO_PATIENCE_MS) return this.#lookAgain(POLL_MS);
    if (work !== "none") return this.#followRealClock(POLL_MS);
    return isWaiting ? this.#jump() : this.#serveUnknownWait();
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
    // A process that was starved of the CPU has not really waited, so no alarm counts for more than was asked.
    const satOutMs = Math.min(realElapsedMs() - this.#alarm.setMs, this.#alarm.delayMs + 1);
    this.#creditMs += satOutMs;
    this.#silenceMs += satOutMs;
  }

  #noteAbsence(work: RealWork): void {
    // A timer that was seen moves the clock by its exact length when it fires, so such a run still repeats.
    if (work === "timers" || this.scope.isVirtual) return void this.#endAbsence();
    const absence = (this.#absence ??= { fromUs: this.nowUs(), fromSilenceMs: this.#silenceMs, isFollowed: false });
    const patienceMs = work === "unseen timers" ? TIMER_PATIENCE_MS : IO_PATIENCE_MS;
    absence.isFollowed ||= this.#silenceMs - absence.fromSilenceMs >= patienceMs;
  }

  /** Returns the time at which it ended. */
  #endAbsence(): number {
    const nowUs = this.nowUs();
    this.#absence = undefined;
    this.#seenMs = realElapsedMs();
    return nowUs;
  }

  /** A scenario without a body may be between two tests, or awaiting a signal. Time passes at its real pace for both. */
  #waitForTest(): boolean {
    const { timers } = this.scope.scheduler;
    // Gossip goes on for ever while a peer is down, and brings the test nothing that it could await.
    const mayBringNews = timers.count > timers.countOf("gossip");
    return this.#followRealClock(this.#absence?.isFollowed ? Infinity : POLL_MS, mayBringNews);
  }

  /** The scenario awaits a promise of its own, which a signal may yet settle. */
  #serveUnknownWait(): boolean {
    const { timers } = this.scope.scheduler;
    const horizonUs = this.#heardUs + (timers.countOf("schedule") > 0 ? HORIZON_US.scheduled : HORIZON_US.other);
    const hasHope = timers.next !== undefined && timers.next.dueUs <= horizonUs;
    if (this.#silenceMs < (hasHope ? POLL_MS : GRACE_MS)) return this.#lookAgain(POLL_MS);
    if (hasHope) return this.#jump();
    this.onStuck();
    return false;
  }

  #followRealClock(pollMs: number, keepsProcessAlive = true): boolean {
    const { timers, nowUs } = this.scope.scheduler;
    const dueUs = timers.next?.dueUs ?? Infinity;
    const remainingMs = this.#absence?.isFollowed
      ? (dueUs - this.#absence.fromUs) / 1000 - (realElapsedMs() - this.#seenMs)
      : (dueUs - nowUs) / 1000 - this.#creditMs;
    if (remainingMs <= 0) return this.#fire();
    return this.#lookAgain(Math.min(remainingMs, pollMs), keepsProcessAlive);
  }

  /** Goes to the next timer in no real time. */
  #jump(): true {
    this.#endAbsence();
    return this.#fire();
  }

  #fire(): true {
    this.#creditMs = 0;
    this.scope.scheduler.fireNext();
    return true;
  }

  #lookAgain(delayMs: number, keepsProcessAlive = true): false {
    this.#alarm = { setMs: realElapsedMs(), delayMs };
    this.#cancelAlarm = later(delayMs, keepsProcessAlive, () => {
      this.stop();
      this.scope.scheduler.wake();
    });
    return false;
  }
}
