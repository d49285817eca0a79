/** A limit is counted in this many timer ticks, not in elapsed time, so a pause of the test's own process does not use it up. */
export const BEATS = 10;

// Taken at once, since a test may put the globals on a virtual clock.
const { setInterval, clearInterval } = globalThis;

/** Reports a process that has come up, and then leaves a question open for that long. Returns a function that ends it. */
export function watchForSilence(ask: () => Promise<unknown>, limitMs: number, onSilent: () => void): () => void {
  let isUp = false;
  let missedBeats: number | undefined;
  const question = (): void => {
    missedBeats = 0;
    const answered = (): void => {
      isUp = true;
      missedBeats = undefined;
    };
    ask().then(answered, answered);
  };
  question();
  return everyBeat(limitMs, () => {
    if (missedBeats === undefined) question();
    else if (isUp && ++missedBeats === BEATS) onSilent();
  });
}

/** Keeps no process alive. Returns a function that ends it. */
export function everyBeat(limitMs: number, run: () => void): () => void {
  const timer = setInterval(run, Math.min(limitMs / BEATS, 2 ** 31 - 1)).unref();
  return () => clearInterval(timer);
}
