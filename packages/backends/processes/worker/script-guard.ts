import { Worker } from "node:worker_threads";
import { markAsConductorProcess } from "../../library/script-modules.js";

const WATCH_PARENT = `
  const parent = process.ppid;
  setInterval(() => {
    try {
      if (process.ppid === parent) return void process.kill(parent, 0);
    } catch {}
    process.kill(process.pid, "SIGKILL");
  }, 2000);`;

let isGuarded = false;

/** Nothing can interrupt a TypeScript zome that loops, so a thread ends the process once the test's has gone. */
export function guardAgainstScripts(): void {
  if (isGuarded) return;
  isGuarded = true;
  markAsConductorProcess();
  new Worker(WATCH_PARENT, { eval: true, execArgv: [] }).unref();
}
