import { realElapsedMs } from "../platform/index.js";
import type { Scenario } from "../scenario/index.js";
import type { Link } from "./link.js";

// Taken at once, since a search puts virtual timers in their place.
const real = { setTimeout, clearTimeout };

/** A shorter silence is taken for the client's own computing, whose length must not change a run. */
const FIRST_STEP_MS = 40;
const STEP_MS = 100;

/**
 * Waits for a client's next request in the simulation, which cannot see whether the client is computing, sleeping or
 * waiting for a signal. While a request is open, time passes as usual. While none is, the conductors finish their work,
 * and the clock then follows the real one in whole steps, so that a sleep lets the same time pass in every run.
 */
export async function paceUntilNews(scenario: Scenario, link: Link, open: ReadonlySet<Promise<void>>): Promise<void> {
  const { backend, clock } = scenario;
  while (open.size > 0) {
    if (link.hasNews) return;
    await Promise.race([link.news(), ...open]);
  }
  for (let dueMs = realElapsedMs() + FIRST_STEP_MS; ; dueMs += STEP_MS) {
    await backend.delivered();
    await backend.standStillFor?.(newsOrTime(link, dueMs));
    if (link.hasNews) return;
    await clock.sleep(STEP_MS);
  }
}

function newsOrTime(link: Link, dueMs: number): Promise<void> {
  return new Promise((resolve) => {
    const timer = real.setTimeout(resolve, Math.max(0, dueMs - realElapsedMs()));
    void link.news().then(() => {
      real.clearTimeout(timer);
      resolve();
    });
  });
}
