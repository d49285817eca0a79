import { AsyncLocalStorage } from "node:async_hooks";
import { sleep } from "../script/wait-until.js";
import { World, type WorldOwner } from "./world.js";

const current = new AsyncLocalStorage<WorldOwner>();
let followedCount = 0;
let followsAll = false;

/** Waits by the clock of the scenario that calls it: in a simulation that takes no real time. */
export function pause(milliseconds: number): Promise<void> {
  // As lenient as `setTimeout`, which is all that Tryorama's is.
  const delayMs = Math.max(Number(milliseconds) || 0, 0);
  const backend = currentWorld()?.backend;
  return backend?.clock.isVirtual ? sleep(backend, delayMs) : new Promise((resolve) => setTimeout(resolve, delayMs));
}

/** The world of the scenario whose code is running. One made with `new` is known only while no other is open. */
export function currentWorld(): World | undefined {
  const followed = current.getStore()?.world;
  const open = (followed ? [followed] : followedCount === 0 ? World.all() : []).filter((world) => !world.ending);
  return open.length === 1 ? open[0] : undefined;
}

/** From now on `currentWorld` also tells apart scenarios that run side by side on the real clock. */
export function followEveryScenario(): void {
  followsAll = true;
}

/** Makes this the current scenario for the body. That slows every promise, so it is done only where it is needed. */
export async function following<Result>(owner: WorldOwner, body: () => Promise<Result>): Promise<Result> {
  if (!owner.world.backend.clock.isVirtual && !followsAll) return body();
  followedCount++;
  try {
    return await current.run(owner, body);
  } finally {
    if (--followedCount === 0) current.disable();
  }
}
