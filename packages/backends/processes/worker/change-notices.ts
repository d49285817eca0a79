/** A conductor that never rests still reports this often. */
const LONGEST_SILENCE_MS = 25;

/** Tells a watcher of changes. It answers each notice by asking every conductor, so one waits for the tasks in hand. */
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
