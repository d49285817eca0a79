import { realElapsedMs, type RunningTest } from "../../platform/index.js";

/** A failure that is found just before the time limit gets this share of that limit to be shrunk in. */
const SHRINKING_SHARE = 0.25;
/** Of the time that the runner gives a test. The rest is for what follows the scenario in it. */
const RUNNER_SHARES = { searching: 0.6, shrinking: 0.85 };
/** A finding takes this many runs however late it is. */
const ESSENTIAL_RUNS = 4;

/** The real time that a search may take: what the user has set, and what the test runner allows. */
export class Budget {
  /** What one run is expected to take. */
  runMs = 0;
  /** Set once the runner's time-out has kept a run from starting. */
  isCutByRunner = false;
  readonly #startMs = realElapsedMs();
  readonly #runnerMs: number;

  constructor(
    private readonly limitMs: number,
    private readonly test?: RunningTest,
  ) {
    this.#runnerMs = test?.timeLeftMs() ?? Infinity;
  }

  /** @param share How much of the time may have gone, for a search that another will follow. */
  maySearch(share = 1): boolean {
    if (this.#spentMs >= this.limitMs * share) return false;
    const isAllowed = this.#runnerAllows(RUNNER_SHARES.searching * share);
    this.isCutByRunner ||= !isAllowed;
    return isAllowed;
  }

  /** Whether the runner leaves time for one more run. */
  mayRun(): boolean {
    return !this.test?.hasEnded() && this.#spentMs + this.runMs < this.#runnerMs * RUNNER_SHARES.shrinking;
  }

  /** Call when a failure has been found. Gives a function that says whether there is time for another attempt. */
  forShrinking(): () => boolean {
    const endMs = Math.max(this.limitMs, this.#spentMs + this.limitMs * SHRINKING_SHARE);
    return () => this.#spentMs < endMs && this.#runnerAllows(RUNNER_SHARES.shrinking);
  }

  get #spentMs(): number {
    return realElapsedMs() - this.#startMs;
  }

  #runnerAllows(share: number): boolean {
    return !this.test?.hasEnded() && this.#spentMs + ESSENTIAL_RUNS * this.runMs < this.#runnerMs * share;
  }
}
