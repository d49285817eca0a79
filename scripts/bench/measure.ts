import { execFile } from "node:child_process";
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
