import { execFile } from "node:child_process";
import { readFile } from "node:fs/promises";
import { promisify } from "node:util";

export const SAMPLE_PREFIX = "sample\t";

export function report(name: string, value: number): void {
  process.stdout.write(`${SAMPLE_PREFIX}${name}\t${value}\n`);
}

export async function timed<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
  const startMs = performance.now();
  const result = await work();
  report(name, performance.now() - startMs);
  return result;
}

/** Of this process and all that descend from it. Pages that they share are counted for each. */
export async function residentMib(): Promise<number> {
  const listing = promisify(execFile)("ps", ["-A", "-o", "pid=,ppid=,rss="]);
  const rows = (await listing).stdout
    .trim()
    .split("\n")
    .map((line) => line.trim().split(/\s+/).map(Number));
  const kibOf = (root: number): number =>
    rows.reduce(
      (sum, [pid, parent, kib]) =>
        sum + (pid === root ? kib : parent === root && pid !== listing.child.pid ? kibOf(pid) : 0),
      0,
    );
  return kibOf(process.pid) / 1024;
}

/** The CPU time of another process so far, to a hundredth of a second. Linux's `ps` gives only whole seconds. */
export async function cpuMsOf(pid: number): Promise<number> {
  if (process.platform === "linux") {
    const fields = (await readFile(`/proc/${pid}/stat`, "utf8")).split(") ")[1].split(" ");
    return 10 * (Number(fields[11]) + Number(fields[12]));
  }
  const { stdout } = await promisify(execFile)("ps", ["-o", "time=", "-p", String(pid)]);
  return 1000 * stdout.split(":").reduce((seconds, part) => seconds * 60 + Number(part), 0);
}
