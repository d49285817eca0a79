import type { Clock } from "../base/environment.js";

const LONGEST_DELAY_MS = 3200;

/** Repeats a round of background work, less and less often, for as long as the round says that some is left. */
export class RetryTimer {
  private cancelTimer: (() => void) | null = null;
  private delayMs = 0;

  constructor(
    private readonly clock: Clock,
    private readonly intervalMs: number,
    private readonly round: () => boolean,
  ) {}

  /** There is news: makes sure of a round within the delay. */
  soon(delayMs: number = this.intervalMs): void {
    if (this.cancelTimer && this.delayMs <= delayMs) return;
    this.set(delayMs);
  }

  stop(): void {
    this.cancelTimer?.();
    this.cancelTimer = null;
  }

  private set(delayMs: number): void {
    this.stop();
    this.delayMs = delayMs;
    this.cancelTimer = this.clock.setTimer(delayMs, "gossip", () => {
      this.cancelTimer = null;
      if (this.round()) this.soon(Math.max(this.intervalMs, Math.min(2 * delayMs, LONGEST_DELAY_MS)));
    });
  }
}
