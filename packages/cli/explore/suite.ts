import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { execa } from "execa";
import { DEFAULT_RUNS, readReports, REPORT_FOLDER, suiteWish } from "../../explore/index.js";
import { annotationsOf } from "./annotations.js";
import { summaryOf, summaryText } from "./summary.js";

export interface SuiteFlags {
  runs?: number;
  time?: number;
  seed?: number;
  shard?: string;
  syncs?: string;
  trace?: string;
  json?: boolean;
  github?: boolean;
}

/** Runs a test command with every scenario searched, and sums up its cases. Resolves to the exit code. */
export async function searchSuite([file, ...args]: string[], flags: SuiteFlags): Promise<number> {
  const { json, github = process.env.GITHUB_ACTIONS === "true" } = flags;
  const env = variablesOf(flags);
  // A mistake in the variable would otherwise fail every test in turn.
  suiteWish(env);
  const folder = mkdtempSync(join(tmpdir(), "fermata-explore-"));
  try {
    const { exitCode, code, signal } = await execa(file, args, {
      env: { ...env, [REPORT_FOLDER]: folder },
      // Under --json, standard output has nothing but the summary.
      stdio: ["inherit", json ? 2 : "inherit", "inherit"],
      preferLocal: true,
      reject: false,
    });
    if (exitCode === undefined && signal === undefined) throw new Error(`Cannot run ${file} (${code}).`);
    const summary = summaryOf(readReports(folder), exitCode ?? 1);
    if (github) for (const line of annotationsOf(summary)) (json ? console.error : console.log)(line);
    console.log(json ? JSON.stringify(summary) : `\n${summaryText(summary)}`);
    const isClean = summary.cases.length > 0 && summary.cases.every(({ status }) => status !== "found");
    return summary.exitCode || Number(!isClean);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function variablesOf({ runs, time, seed, shard, syncs, trace }: SuiteFlags): Record<string, string> {
  const wish = [runs, time && `${time}s`].filter(Boolean).join();
  return {
    FERMATA_EXPLORE: wish || process.env.FERMATA_EXPLORE || String(DEFAULT_RUNS),
    ...(seed !== undefined && { FERMATA_SEED: String(seed) }),
    ...(shard && { FERMATA_SHARD: shard }),
    ...(syncs && { FERMATA_EXPLORE_SYNCS: syncs }),
    ...(trace && { FERMATA_TRACE: resolve(trace) }),
  };
}
