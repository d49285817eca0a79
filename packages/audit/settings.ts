import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join, resolve } from "node:path";
import { inspect } from "node:util";
import { nearestName } from "../shapes/index.js";
import type { AuditOptions } from "./model/report.js";

/** No more runs than this are ever under way at once, since each builds on those before it. */
export const MOST_WORKERS = 8;

const NAMES = ["seed", "runs", "timeMs", "workers", "output", "learn", "setup", "baseline", "onProgress"];

export type Settings = AuditOptions & { seed: number; workers: number; output: string };

export function settingsOf(options: AuditOptions): Settings {
  if (typeof options !== "object" || options === null)
    throw new TypeError(`The options of audit must be an object, but they are ${inspect(options)}.`);
  for (const name of Object.keys(options).filter((one) => !NAMES.includes(one))) {
    const meant = nearestName(name, NAMES);
    throw new TypeError(
      `audit has no option "${name}". ${meant ? `Did you mean ${meant}?` : `It takes ${NAMES.join(", ")}.`}`,
    );
  }
  const {
    seed = 1,
    runs,
    timeMs,
    workers = availableParallelism(),
    output = "fermata-audit",
    setup,
    baseline,
    learn,
  } = options;
  for (const [name, value, least] of [
    ["seed", seed, 0],
    ["runs", runs, 1],
    ["workers", workers, 1],
  ] as const) {
    if (value !== undefined && !(Number.isSafeInteger(value) && value >= least))
      throw new TypeError(`\`${name}\` must be a whole number, ${least} or more, but it is ${inspect(value)}.`);
  }
  if (timeMs !== undefined && !(Number.isFinite(timeMs) && timeMs > 0))
    throw new TypeError(`\`timeMs\` must be a number of milliseconds above 0, but it is ${inspect(timeMs)}.`);
  for (const [name, value] of Object.entries({ output, setup, baseline, learn })) {
    if (![value ?? []].flat().every((path) => typeof path === "string" && path !== ""))
      throw new TypeError(`\`${name}\` must be a path, but it is ${inspect(value)}.`);
  }
  return { ...options, seed, workers: Math.min(workers, MOST_WORKERS), output: resolve(output) };
}

/** Nothing in it is deleted, so a test that has been mended stays. Only an earlier audit's files are replaced. */
export function prepareOutput(folder: string): string {
  const [page, report] = [join(folder, "index.html"), join(folder, "report.json")];
  const isOurs = existsSync(report) && /"findings"[^]*"permissions"/.test(readFileSync(report, "utf8"));
  const taken = [page, report].find((file) => existsSync(file));
  if (taken && !isOurs)
    throw new Error(`${taken} is not from an audit, and would be replaced. Name another output folder.`);
  try {
    for (const part of ["tests", "traces"]) mkdirSync(join(folder, part), { recursive: true });
  } catch (cause) {
    throw new Error(`Cannot make the output folder ${folder}: ${(cause as Error).message}. Name another.`, { cause });
  }
  return folder;
}
