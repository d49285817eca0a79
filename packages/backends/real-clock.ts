import type { BackendClock } from "./backend.js";
import { forgetUse, markUsed } from "./last-used.js";

const LONGEST_TIMER_MS = 2 ** 31 - 1;

// Taken at once, since a simulation puts a `Date` of its own in its place.
const SystemDate = Date;

/** The system's clock. Closing it cancels the timers that are left. */
export class RealClock implements BackendClock {
  readonly isVirtual = false;
  readonly #timers = new Map<NodeJS.Timeout, string>();
  #isClosed = false;

  constructor() {
    markUsed(this);
  }

  /** `Date` alone has no microseconds, and the monotonic clock alone drifts from it when the machine sleeps. */
  nowUs(): number {
    const wallMs = SystemDate.now();
    const fineMs = performance.timeOrigin + performance.now();
    return Math.floor((Math.abs(fineMs - wallMs) < 5 ? fineMs : wallMs) * 1000);
  }

  setTimer(delayMs: number, purpose: string, run: () => void): () => void {
    if (!this.#isClosed) markUsed(this);
    const timer = setTimeout(
      () => {
        this.#timers.delete(timer);
        run();
      },
      Math.min(delayMs, LONGEST_TIMER_MS),
    );
    this.#timers.set(timer, purpose);
    return () => {
      clearTimeout(timer);
      this.#timers.delete(timer);
    };
  }

  hasTimerFor(purpose: string): boolean {
    return [...this.#timers.values()].includes(purpose);
  }

  close(): void {
    this.#isClosed = true;
    forgetUse(this);
    for (const timer of this.#timers.keys()) clearTimeout(timer);
    this.#timers.clear();
  }
}
