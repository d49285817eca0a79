import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { setFlagsFromString } from "node:v8";
import { KNOWS_V8_FLAGS, optimiseWasmLate } from "../../library/index.js";

/** For `NODE_OPTIONS`. Node sizes its young heap and its helper threads as if it had the machine to itself. */
export const FRUGAL_OPTIONS = KNOWS_V8_FLAGS ? "--v8-pool-size=1" : "--v8-pool-size=1 --max-semi-space-size=2";

/** Node ships these compiled, but can use that only for as long as no flag of V8 has been changed. */
const BUILT_IN_MODULES = [
  "child_process",
  "cluster",
  "dns",
  "https",
  "perf_hooks",
  "timers/promises",
  "worker_threads",
  "zlib",
];

/** Sets V8 up for a process that is one of many, and seldom lives for long. */
export function tuneV8ForWorker(): void {
  const load = createRequire(import.meta.url);
  for (const name of BUILT_IN_MODULES) load(`node:${name}`);
  // These load more when they are first used.
  void [process.stdin, process.stdout];
  optimiseWasmLate();
  if (KNOWS_V8_FLAGS && !/semi.space/.test(process.env.NODE_OPTIONS ?? ""))
    setFlagsFromString("--semi-space-growth-factor=1");
}

/** How much bytecode V8 runs between two looks at whether a function is worth optimising. The first is its own value. */
const OPTIMISER_BUDGETS = { usual: 67_584, crowded: 1_000_000 };
let budget = OPTIMISER_BUDGETS.usual;

/** V8 optimises on a thread of its own, as if a core were free. With none to spare, only the hottest code repays that. */
export function tuneV8ForConductors(count: number): void {
  const wanted = OPTIMISER_BUDGETS[count > 2 * availableParallelism() ? "crowded" : "usual"];
  if (KNOWS_V8_FLAGS && wanted !== budget) setFlagsFromString(`--interrupt-budget=${(budget = wanted)}`);
}
