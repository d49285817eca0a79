// Schedules a second of one search, from its first run: `node searching.js <module> <scenario> <runs> <workers>`.
import "@holochain/client";
import type * as Fermata from "../../packages/index.js";
import { report } from "./measure.js";

const [module, scenario, runs, workers] = process.argv.slice(2);
process.env.BENCH_MODULE = module;
const { explore } = (await import(module)) as typeof Fermata;

const [startMs, start] = [performance.now(), process.cpuUsage()];
await explore(scenario, { runs: Number(runs), workers: Number(workers), seed: 1, progress: false });
const seconds = (performance.now() - startMs) / 1000;
const { user, system } = process.cpuUsage(start);
report("rate", Number(runs) / seconds);
// V8 compiles and collects on other cores. With only one, that time would add up.
if (workers === "1") report("rate on one core", Number(runs) / Math.max(seconds, (user + system) / 1e6));
