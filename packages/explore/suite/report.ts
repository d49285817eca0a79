import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { uniqueHex } from "../../platform/index.js";
import { counted, printable } from "../../trace/index.js";
import type { Defect } from "../behind/defect.js";
import type { Finding, RaceError } from "../finding/race-error.js";
import type { Case } from "./case.js";

/** The variable by which `fermata explore -- <command>` names a folder for its cases' reports. */
export const REPORT_FOLDER = "FERMATA_EXPLORE_REPORTS";

export interface CaseReport extends Omit<Case, "id"> {
  /** "failed" is for a test that fails with no search, and "unfinished" for one whose process ended during it. */
  status: "passed" | "found" | "not searched" | "failed" | "unfinished";
  runs: number;
  distinctSchedules?: number;
  seed?: number;
  /** Why it was not searched, or not as far as was asked. */
  reason?: string;
  /** A failed assertion. */
  finding?: FindingReport;
  defects?: Defect[];
}

export type FindingReport = Finding & { error: string; message: string };

export function findingReportOf(error: RaceError): FindingReport {
  return { ...error.finding, error: String(error.cause.message), message: error.message };
}

/** Gives a function that tells how a case stands. What it is told last counts. */
export function reporterFor({ id: _id, ...place }: Case): (report: Omit<CaseReport, keyof Case>) => void {
  const folder = process.env[REPORT_FOLDER];
  const file = `${uniqueHex()}.json`;
  return (outcome) => {
    const report = { ...place, ...outcome };
    if (folder) writeFileSync(join(folder, file), JSON.stringify(report));
    else if (report.status !== "unfinished") process.stderr.write(`explore: ${caseLine(report)}\n`);
  };
}

/** In the order of the test files. */
export function readReports(folder: string): CaseReport[] {
  const texts = readdirSync(folder).map((file) => readFileSync(join(folder, file), "utf8"));
  // A process that is killed may leave an empty file.
  const reports = texts.filter(Boolean).map((text): CaseReport => JSON.parse(text));
  const keyOf = ({ file, line, name }: CaseReport): string => `${file} ${String(line).padStart(9)} ${name}`;
  return reports.sort((one, other) => (keyOf(one) < keyOf(other) ? -1 : 1));
}

export function caseLine({ name, status, runs, seed, reason, finding, defects }: CaseReport): string {
  const searched = `${counted(runs, "run")} with seed ${seed}`;
  const found = [finding && "a finding", defects && `${counted(defects.length, "defect")} of the app`];
  const outcome = {
    passed: `no failure in ${searched}`,
    found: `${found.filter(Boolean).join(" and ") || "a defect"} in ${searched}`,
    "not searched": "not searched",
    failed: "fails with no search",
    unfinished: "its process ended during the search",
  }[status];
  return printable(`${name}: ${outcome}.${reason ? ` ${reason}` : ""}`);
}
