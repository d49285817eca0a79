import { Worker } from "node:worker_threads";
import { markAsConductorProcess } from "../../../library/index.js";

const WATCH_PARENT = `
  const { parent, sweeper } = require("node:worker_threads").workerData;
  setInterval(() => {
    try {
      if (process.ppid === parent) return void process.kill(parent, 0);
    } catch {}
    if (sweeper) require("node:child_process").spawnSync(process.execPath, sweeper, { input: "", timeout: 30000 });
    process.kill(process.pid, "SIGKILL");
  }, 1000);`;

// Read at the start, since the system gives a process another parent once its own has died.
const parent = process.ppid;
let isGuarded = false;

/**
 * Nothing can interrupt a TypeScript zome that loops, so a thread ends the process once the test's has gone.
 * @param sweeper Node's arguments for a program that removes the files, which the main thread no longer can.
 */
export function guardAgainstScripts(sweeper?: string[]): void {
  if (isGuarded) return;
  isGuarded = true;
  markAsConductorProcess();
  new Worker(WATCH_PARENT, { eval: true, execArgv: [], workerData: { parent, sweeper } }).unref();
}
