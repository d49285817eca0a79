import { AsyncLocalStorage } from "node:async_hooks";
import type { Backend } from "../backends/index.js";
import { World } from "./world.js";

const current = new AsyncLocalStorage<Backend>();
let virtualRunCount = 0;

/** Waits by the clock of the scenario that calls it: in a simulation that takes no real time. */
export function pause(milliseconds: number): Promise<void> {
  return new Promise((resolve) => {
    // As lenient as `setTimeout`, which is all that Tryorama's is.
    const delayMs = Math.max(Number(milliseconds) || 0, 0);
    const clock = (current.getStore() ?? onlyBackend())?.clock;
    if (clock?.isVirtual) clock.setTimer(delayMs, "pause", resolve);
    else setTimeout(resolve, delayMs);
  });
}

/** Lets `pause` find the backend. Following promises slows them all, so it is done only while a virtual clock runs. */
export async function withClockOf<Result>(backend: Backend, body: () => Promise<Result>): Promise<Result> {
  if (!backend.clock.isVirtual) return body();
  virtualRunCount++;
  try {
    return await current.run(backend, body);
  } finally {
    if (--virtualRunCount === 0) current.disable();
  }
}

/** A scenario made with `new` has no body to follow, so it is known only while it is the only one. */
function onlyBackend(): Backend | undefined {
  const open = World.all().filter((world) => !world.isClosed);
  return open.length === 1 && virtualRunCount === 0 ? open[0].backend : undefined;
}
