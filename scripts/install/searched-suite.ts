import { deepStrictEqual, match, notStrictEqual, ok, strictEqual } from "node:assert";
import { existsSync } from "node:fs";
import type { SuiteSummary } from "../../packages/cli/explore/summary.js";

export interface Ended {
  exitCode?: number;
  stdout: string;
  stderr: string;
}

/** Runs the suite's command with these variables. Given flags, it does so through `fermata explore`. */
export type RunSuite = (env: Record<string, string>, flags?: string[]) => Promise<Ended>;

const EXPECTED = {
  "by hand": "not searched",
  racy: "found",
  sound: "passed",
  "with a socket": "not searched",
  "with state": "not searched",
};

/** Checks search, its summary and the replay of its finding on ./project/searched.ts. */
export async function assertSearched(run: RunSuite): Promise<SuiteSummary> {
  const env = { FERMATA_BACKEND: "simulation", FERMATA_SEED: "1", GITHUB_ACTIONS: "" };
  const searched = await run(env, ["--runs", "12", "--json"]);
  const summary: SuiteSummary = JSON.parse(searched.stdout);
  const byName = Object.fromEntries(summary.cases.map((report) => [report.name, report]));
  deepStrictEqual(
    Object.fromEntries(summary.cases.map(({ name, status }) => [name, status])),
    EXPECTED,
    searched.stderr,
  );
  notStrictEqual(summary.exitCode, 0, "The finding fails its test.");
  strictEqual(byName.sound.runs, 12);
  const { replay, tracePath = "" } = byName.racy.finding ?? {};
  ok(searched.stderr.includes("FERMATA_REPLAY=fermata-replay-3."), "The runner prints the finding.");
  ok(existsSync(tracePath));

  const replayed = await run({ ...env, FERMATA_REPLAY: String(replay) });
  const output = replayed.stdout + replayed.stderr;
  match(output, /Bob has no note/);
  ok(!output.includes("departs from the replay"), "The replay leaves the other tests alone.");
  return summary;
}
