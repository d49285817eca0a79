// Tries to wear the `processes` backend out: `npm run soak [-- --scenarios 50 --busy 0 --interruptions 1]`.
import { randomInt } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { Worker } from "node:worker_threads";
import { foldersLeft } from "./soak/leftovers.js";
import { interruptRuns, wearOut } from "./soak/runs.js";

const DEFAULTS = {
  scenarios: 1000,
  "at-once": 4,
  /** Threads that spin meanwhile. */
  busy: availableParallelism(),
  /** How often each way of ending a run early is tried. */
  interruptions: 3,
  seed: randomInt(2 ** 31),
};

const flags = readFlags();
console.log(
  `npm run soak -- ${Object.entries(flags)
    .map(([name, value]) => `--${name} ${value}`)
    .join(" ")}`,
);

// All runs share it, so each would notice if another touched its files.
const folder = mkdtempSync(join(tmpdir(), "soak é "));
process.on("exit", () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
process.on("SIGINT", () => process.exit(130));
for (let thread = 0; thread < flags.busy; thread++) new Worker("for (;;);", { eval: true, execArgv: [] }).unref();

const plan = { scenarios: flags.scenarios, atOnce: flags["at-once"], seed: flags.seed };
const failures = (await Promise.all([wearOut(plan, folder), interruptRuns(plan, folder, flags.interruptions)])).flat();
failures.push(...foldersLeft(folder).map((name) => `The folder ${name} was left.`));

for (const failure of failures) console.log(`FAILED: ${failure}`);
console.log(failures.length > 0 ? `${failures.length} failures` : "No failure, no write lost, nothing left.");
process.exit(failures.length > 0 ? 1 : 0);

function readFlags(): typeof DEFAULTS {
  const options = Object.fromEntries(Object.keys(DEFAULTS).map((name) => [name, { type: "string" as const }]));
  const given = Object.entries(parseArgs({ options }).values).map(([name, text]) => {
    const least = name === "scenarios" || name === "at-once" ? 1 : 0;
    if (/^\d+$/.test(String(text)) && Number(text) >= least) return [name, Number(text)];
    throw new Error(`--${name} takes a whole number, ${least} or more, but it is ${text}.`);
  });
  return { ...DEFAULTS, ...Object.fromEntries(given) };
}
