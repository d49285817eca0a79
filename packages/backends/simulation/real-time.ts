// Taken at once, since a test may put fakes in their place.
const real = { setImmediate, setTimeout, clearTimeout };

/** What all simulations in this process have pending, which is no sign of a scenario's own work. */
export const ownHandles = { Immediate: 0, Timeout: 0 };

/** Runs in the event loop's next turn. */
export function soon(run: () => void): void {
  ownHandles.Immediate++;
  real.setImmediate(() => {
    ownHandles.Immediate--;
    run();
  });
}

/** Returns a function that cancels it. */
export function later(delayMs: number, keepsProcessAlive: boolean, run: () => void): () => void {
  let counted = keepsProcessAlive ? 1 : 0;
  const cancel = (): void => {
    ownHandles.Timeout -= counted;
    counted = 0;
    real.clearTimeout(timer);
  };
  const timer = real.setTimeout(
    () => {
      cancel();
      run();
    },
    Math.min(delayMs, 2 ** 31 - 1),
  );
  if (!keepsProcessAlive) timer.unref();
  ownHandles.Timeout += counted;
  return cancel;
}
