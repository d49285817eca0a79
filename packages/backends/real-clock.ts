import type { BackendClock } from "./backend.js";

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** The system's clock. Closing it cancels the timers that are left. */
export class RealClock implements BackendClock {
  readonly isVirtual = false;
  readonly #timers = new Map<NodeJS.Timeout, string>();

  /** `Date` alone has no microseconds, and the monotonic clock alone drifts from it when the machine sleeps. */
  nowUs(): number {
    const wallMs = Date.now();
    const fineMs = performance.timeOrigin + performance.now();
    return Math.floor((Math.abs(fineMs - wallMs) < 5 ? fineMs : wallMs) * 1000);
  }

  setTimer(delayMs: number, purpose: string, run: () => void): () => void {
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
    for (const timer of this.#timers.keys()) clearTimeout(timer);
    this.#timers.clear();
  }
}
