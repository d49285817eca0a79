import { AsyncLocalStorage } from "node:async_hooks";
import type { Backend } from "../backends/index.js";
import { World } from "./world.js";

const current = new AsyncLocalStorage<Backend>();
let followedCount = 0;
let followsAll = false;

/** Waits by the clock of the scenario that calls it: in a simulation that takes no real time. */
export function pause(milliseconds: number): Promise<void> {
  return new Promise((resolve) => {
    // As lenient as `setTimeout`, which is all that Tryorama's is.
    const delayMs = Math.max(Number(milliseconds) || 0, 0);
    const clock = currentBackend()?.clock;
    if (clock?.isVirtual) clock.setTimer(delayMs, "pause", resolve);
    else setTimeout(resolve, delayMs);
  });
}

/** That of the scenario whose code is running, where it can be told. */
export function currentBackend(): Backend | undefined {
  return current.getStore() ?? onlyBackend();
}

/** From now on `currentBackend` also tells apart scenarios that run side by side on the real clock. */
export function followEveryScenario(): void {
  followsAll = true;
}

/** Lets `pause` find the backend. Following promises slows them all, so it is done only where it is needed. */
export async function withClockOf<Result>(backend: Backend, body: () => Promise<Result>): Promise<Result> {
  if (!backend.clock.isVirtual && !followsAll) return body();
  followedCount++;
  try {
    return await current.run(backend, body);
  } finally {
    if (--followedCount === 0) current.disable();
  }
}

/** A scenario made with `new` has no body to follow, so it is known only while it is the only one. */
function onlyBackend(): Backend | undefined {
  const open = World.all().filter((world) => !world.isClosed);
  return open.length === 1 && followedCount === 0 ? open[0].backend : undefined;
}
