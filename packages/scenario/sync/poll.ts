import { waitUntil, type Backend } from "../../backends/index.js";

export interface Goal {
  what: string;
  moment?: string;
  timeoutMs: number;
  isDone(): Promise<boolean>;
  explain(): Promise<string>;
}

const DEFAULT_INTERVAL_MS = 500;

/** Waits for changes where the backend reports them, and polls where it does not. */
export async function waitOrPoll(backend: Backend, intervalMs: unknown, { isDone, ...goal }: Goal): Promise<void> {
  // Some suites pass an object of options here, which Tryorama's timer takes for no delay.
  const delayMs = typeof intervalMs === "number" ? Math.max(intervalMs, 1) : DEFAULT_INTERVAL_MS;
  const poll = (changed: () => void): (() => void) => {
    const tick = (): void => {
      changed();
      cancel = backend.clock.setTimer(delayMs, "pause", tick);
    };
    let cancel = backend.clock.setTimer(delayMs, "pause", tick);
    return () => cancel();
  };
  await waitUntil(backend, {
    ...goal,
    check: async () => (await isDone()) || undefined,
    watch: backend.survey ? undefined : poll,
  });
}
