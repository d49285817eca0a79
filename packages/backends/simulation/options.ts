import type { NodeId } from "../../network/index.js";
import type { NodeMemory } from "./life.js";
import { SCHEDULES, type ScheduleName } from "./schedules.js";

/** The options of a scenario that only the simulation obeys. */
export interface SimulationSettings {
  /** Puts the scenario's own `setTimeout` and `setInterval` on the virtual clock. Needs `runScenario`. */
  virtualTimers?: boolean;
  /** As `virtualTimers`, and `node:timers`, `performance.now`, `Math.random` and `crypto` follow the clock and the seed too. */
  repeatable?: boolean;
  /** How far the seed may reorder events. "shuffled" by default. */
  schedule?: ScheduleName;
  /** Where the virtual clock starts, in milliseconds since 1970. By default now, or the start of 2026 for a chosen seed. */
  startTimeMs?: number;
  /** Fails the scenario after this many steps. */
  maxSteps?: number;
}

/** Plain, msgpack-able data, which any number of simulations can resume from. */
export interface SimulationSnapshot {
  nowUs: number;
  /** Counts the snapshots behind it, so that a resumed simulation repeats no key or nonce. */
  generation: number;
  nodes: [NodeId, NodeMemory][];
}

export function checkSettings({
  virtualTimers,
  repeatable,
  schedule,
  startTimeMs,
  maxSteps,
}: SimulationSettings): void {
  for (const [name, value] of Object.entries({ virtualTimers, repeatable })) {
    if (value !== undefined && typeof value !== "boolean")
      throw new TypeError(`${name} must be true or false, but got ${String(value)}.`);
  }
  if (schedule !== undefined && !SCHEDULES.includes(schedule)) {
    throw new TypeError(`schedule must be one of ${SCHEDULES.join(", ")}, but got ${String(schedule)}.`);
  }
  if (startTimeMs !== undefined && !(Number.isSafeInteger(startTimeMs * 1000) && startTimeMs > 0)) {
    throw new TypeError(`startTimeMs must be milliseconds since 1970, such as Date.now(), but got ${startTimeMs}.`);
  }
  if (maxSteps !== undefined && !(maxSteps >= 1)) {
    throw new TypeError(`maxSteps must be 1 or more, but got ${maxSteps}.`);
  }
}
