import type { Goal } from "../script/wait-until.js";
import type { World } from "../world/world.js";

const DEFAULT_INTERVAL_MS = 500;

/** Waits for changes where the backend reports them, and polls where it does not. */
export async function waitOrPoll({ backend, moments }: World, intervalMs: unknown, goal: Goal<boolean>): Promise<void> {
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
  await moments.wait({
    ...goal,
    check: async () => (await goal.check()) || undefined,
    watch: backend.survey ? undefined : poll,
  });
}
