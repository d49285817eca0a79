import { existsSync, readdirSync, readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

const POLL_MS = 50;

/** Those that still run when the time is up. They are not our children, so there is no event to wait for. */
export async function processesLeft(pids: number[], timeoutMs = 30_000): Promise<number[]> {
  let left = pids.filter(isAlive);
  for (let waitedMs = 0; left.length > 0 && waitedMs < timeoutMs; waitedMs += POLL_MS) {
    await sleep(POLL_MS);
    left = left.filter(isAlive);
  }
  return left;
}

/** The bundle cache is meant to stay. */
export function foldersLeft(parent: string): string[] {
  return readdirSync(parent).filter((name) => /^fermata-(?!cache-)/.test(name));
}

/** An orphan that has exited stays listed until the system's first process collects it, which some never do. */
export function isAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return !existsSync("/proc/self") || !/^State:\s+Z/m.test(readFileSync(`/proc/${pid}/status`, "utf8"));
  } catch {
    return false;
  }
}
