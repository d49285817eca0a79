import { existsSync, mkdirSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import {
  acceptFindings,
  audit as realAudit,
  type AuditReport,
  auditSarif,
  auditText,
  isNew,
  ProgressLine,
  readBaseline,
} from "../../audit/index.js";
import { ownPackage } from "../../platform/index.js";
import { counted, printable } from "../../trace/index.js";
import type { AuditFlags } from "./flags.js";

export type Audit = typeof realAudit;

/** Audits, prints and writes what the flags ask for, and says whether a new finding is left. */
export async function runAudit(
  app: string,
  flags: AuditFlags,
  audit: Audit = realAudit,
): Promise<{ hasNewFindings: boolean }> {
  const { time, accept, json, sarif, baseline, ...options } = flags;
  // What can go wrong with these files should do so before the minute of work.
  const isFirstBaseline = baseline !== undefined && accept !== undefined && !existsSync(baseline);
  const known =
    baseline === undefined ? undefined : isFirstBaseline ? { path: baseline, entries: [] } : readBaseline(baseline);
  if (typeof sarif === "string") prepareSarifFile(sarif);

  const isStdoutData = json || sarif === true;
  const progress = new ProgressLine(process.stderr);
  const restoreStdout = isStdoutData ? divertStdout() : undefined;
  let report: AuditReport;
  try {
    report = await audit(app, {
      ...options,
      timeMs: time,
      baseline: isFirstBaseline ? undefined : baseline,
      onProgress: (state) => progress.show(state),
    });
  } finally {
    progress.end();
    restoreStdout?.();
  }

  const forPeople = isStdoutData ? process.stderr : process.stdout;
  const say = (text: string): void => void forPeople.write(`${text}\n`);
  say(auditText(report, forPeople.isTTY ? { columns: forPeople.columns, hasColours: forPeople.hasColors() } : {}));
  if (json) process.stdout.write(`${JSON.stringify(report, null, 2)}\n`);
  if (sarif) {
    const log = `${auditSarif(report, ownPackage().version)}\n`;
    const file = sarif === true ? join(dirname(report.page), "report.sarif") : sarif;
    if (sarif === true && !json) process.stdout.write(log);
    writingSarif(file, () => writeFileSync(file, log));
    say(`The SARIF is in ${printable(file)}`);
  }
  if (known && accept !== undefined) {
    say(`Added ${counted(acceptFindings(known, report, accept), "finding")} to ${printable(known.path)}`);
    return { hasNewFindings: false };
  }
  return { hasNewFindings: report.findings.some(isNew) };
}

function prepareSarifFile(file: string): void {
  writingSarif(file, () => {
    mkdirSync(dirname(file), { recursive: true });
    if (statSync(file, { throwIfNoEntry: false })?.isDirectory()) throw new Error("it is a folder");
  });
}

function writingSarif(file: string, write: () => void): void {
  try {
    write();
  } catch (cause) {
    throw new Error(`Cannot write ${file}: ${(cause as Error).message}. Name another file with --sarif.`, { cause });
  }
}

/** A setup module or a TypeScript zome may print, which must not get into the data. Returns the way back. */
function divertStdout(): () => void {
  const { write } = process.stdout;
  process.stdout.write = process.stderr.write.bind(process.stderr);
  return () => void (process.stdout.write = write);
}
