/** A conductor that never rests still reports this often. */
const LONGEST_SILENCE_MS = 25;

/** Tells the test that the conductor has changed. Each notice costs a survey, so it is held until the queued tasks are done. */
export class ChangeNotices {
  #taskCount = 0;
  #dueSinceMs: number | undefined;

  constructor(
    public isWatched: boolean,
    private readonly notify: () => void,
  ) {}

  defer(task: () => void): void {
    this.#taskCount++;
    setImmediate(() => {
      this.#taskCount--;
      task();
    });
  }

  changed(): void {
    if (!this.isWatched || this.#dueSinceMs !== undefined) return;
    const sinceMs = (this.#dueSinceMs = performance.now());
    const report = (): void => {
      if (this.#taskCount > 0 && performance.now() - sinceMs < LONGEST_SILENCE_MS) return void setImmediate(report);
      this.#dueSinceMs = undefined;
      this.notify();
    };
    setImmediate(report);
  }
}
