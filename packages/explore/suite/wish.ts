import { inspect } from "node:util";
import type { ExploreOptions } from "../model/options.js";

export const DEFAULT_RUNS = 200;
const UNIT_MS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };

/** How far each case of a suite is to be searched. */
export type Wish = Pick<ExploreOptions, "runs" | "timeMs">;

/** What `FERMATA_EXPLORE` asks for, or undefined if it is off. */
export function suiteWish(
  { FERMATA_EXPLORE: text, FERMATA_EXPLORE_SYNCS: syncs }: NodeJS.ProcessEnv = process.env,
): Wish | undefined {
  if (!text) return syncs === "skip" ? { runs: DEFAULT_RUNS } : undefined;
  if (text === "0") return undefined;
  const wish: Wish = {};
  for (const part of text.split(",")) {
    const [, amount, unit] = /^\s*(\d+(?:\.\d+)?)\s*(ms|s|m|h)?\s*$/.exec(part) ?? [];
    const value = unit ? Math.round(Number(amount) * UNIT_MS[unit]) : Number(amount);
    if (!Number.isSafeInteger(value) || value < 1) {
      throw new TypeError(
        `FERMATA_EXPLORE must be a number of runs such as 200, a time such as 30s or 2m, or both as in 200,30s, but it is ${inspect(text)}.`,
      );
    }
    wish[unit ? "timeMs" : "runs"] = value;
  }
  return wish;
}
