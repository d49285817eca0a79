import type { BackendClock } from "./backend.js";

/** The clocks of the open scenarios, with the one that the test dealt with last at the end. */
let clocks: BackendClock[] = [];

/** Code that runs in no simulated `runScenario` is taken to belong to the scenario with this clock. */
export function lastUsedClock(): BackendClock | undefined {
  return clocks.at(-1);
}

export function markUsed(clock: BackendClock): void {
  if (lastUsedClock() !== clock) clocks = [...clocks.filter((other) => other !== clock), clock];
}

export function forgetUse(clock: BackendClock): void {
  clocks = clocks.filter((other) => other !== clock);
}
