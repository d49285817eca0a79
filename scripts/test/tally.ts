export interface Tally {
  passed: number;
  failed: number;
  skipped: string[];
}

export const FILE_HEADING = "The tests of ";

/** Each file's part of what a process has printed. A file that was never reached has an empty one. */
export function partsOf(output: string, files: string[]): string[] {
  const [beforeAll, ...parts] = output.split(new RegExp(`^# ${FILE_HEADING}.*\n?`, "m"));
  return files.map((_, index) => (index === 0 ? beforeAll : "") + (parts[index] ?? ""));
}

/** Counts the tests in a file's TAP output. A file that crashes, or has no test at all, counts as a failure. */
export function tally(tap: string, didExitCleanly: boolean): Tally {
  const outcomes = new Map<number, "passed" | "failed">();
  const skipped: string[] = [];
  let test = 0;
  for (const line of tap.split("\n")) {
    const skip = /^# SKIP (.*)|^ok \d+ (.* # SKIP.*)/.exec(line);
    if (skip) skipped.push(skip[1] ?? skip[2]);
    else if (line.startsWith("# ")) test++;
    else if (/^not ok \d/.test(line)) outcomes.set(test, "failed");
    else if (/^ok \d/.test(line) && !outcomes.has(test)) outcomes.set(test, "passed");
  }
  const failed = [...outcomes.values()].filter((outcome) => outcome === "failed").length;
  const isBroken = !didExitCleanly || outcomes.size + skipped.length === 0;
  return { passed: outcomes.size - failed, failed: Math.max(failed, Number(isBroken)), skipped };
}
