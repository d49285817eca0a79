import { randomInt } from "node:crypto";
import type { Random } from "./random.js";

// A run must follow from its seed alone, and yet its clock should agree with a date that the test read before the run
// began. So a seed that is drawn is the present time in microseconds, and the virtual clock starts there.

/** From 2001 to 2096. Seeds that people choose are smaller, and start at the default. */
const DATED = { from: 1e15, below: 4e15 };
const DEFAULT_START_TIME_MS = Date.UTC(2026, 0, 1);

let drawCount = randomInt(1000);

/** The last three digits keep apart the seeds that are drawn within one millisecond. */
export function drawSeed(): number {
  return Math.max(Date.now(), 0) * 1000 + (drawCount++ % 1000);
}

export function startTimeMsOf(seed: number): number {
  return isDated(seed) ? Math.floor(seed / 1000) : DEFAULT_START_TIME_MS;
}

/** A seed that gives other keys and another order of events, and starts the clock within a second of this one. */
export function seedNear(seed: number, random: Random): number {
  return isDated(seed) ? seed + random.below(1_000_000) : random.u32();
}

function isDated(seed: number): boolean {
  return seed >= DATED.from && seed < DATED.below;
}
