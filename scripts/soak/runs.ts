import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import { processesLeft } from "./leftovers.js";
import type { Plan, Report } from "./run.js";

const ENDINGS = [
  { name: "Ctrl-C", signal: "SIGINT" },
  { name: "a runner's time-out", signal: "SIGTERM" },
  { name: "SIGKILL", signal: "SIGKILL" },
] as const;

/** The long run. Resolves to its failures. */
export function wearOut(plan: Omit<Plan, "isVictim">, folder: string): Promise<string[]> {
  return watchRun("The long run", { ...plan, isVictim: false }, folder);
}

/** Runs that are ended in mid-flight, one after another. Resolves to their failures. */
export async function interruptRuns(plan: Omit<Plan, "isVictim">, folder: string, times: number): Promise<string[]> {
  const failures: string[] = [];
  for (let time = 0; time < times; time++) {
    for (const [index, { name, signal }] of ENDINGS.entries()) {
      const seed = plan.seed + 1 + time * ENDINGS.length + index;
      const victim = { ...plan, scenarios: Number.MAX_SAFE_INTEGER, seed, isVictim: true };
      const found = await watchRun(`The run ended by ${name}`, victim, folder, signal);
      if (found.length === 0) console.log(`A parallel run was ended by ${name}, and left no process.`);
      failures.push(...found);
    }
  }
  return failures;
}

async function watchRun(name: string, plan: Plan, folder: string, signal?: NodeJS.Signals): Promise<string[]> {
  const script = fileURLToPath(new URL("run.ts", import.meta.url));
  const run = execa(process.execPath, ["--expose-gc", "--import", "tsx", script, JSON.stringify(plan)], {
    env: { TMPDIR: folder, TEMP: folder },
    stderr: "inherit",
    buffer: false,
    reject: false,
  });
  const workers = new Set<number>();
  const failures: string[] = [];
  let ending: Promise<unknown> | undefined;
  let isComplete = false;
  for await (const line of run) {
    const report = JSON.parse(line) as Report;
    if (report.type === "spawned") workers.add(report.pid);
    else if (report.type === "exited") workers.delete(report.pid);
    else if (report.type === "note") console.log(report.text);
    else if (report.type === "failure") failures.push(report.text);
    else if (report.type === "complete") isComplete = true;
    else if (signal) ending ??= sleep((plan.seed * 397) % 1000).then(() => run.kill(signal));
  }
  const result = await run;
  if (signal ? result.signal !== signal : result.failed || !isComplete)
    failures.push(`It ended early, with ${result.signal ?? `code ${result.exitCode}`}.`);
  for (const pid of await processesLeft([...workers])) failures.push(`It left the process ${pid}.`);
  return failures.map((failure) => `${name}: ${failure}`);
}
