import { caseLine, defectLines, type CaseReport } from "../../explore/index.js";
import { printableLines } from "../../trace/index.js";
import { pathFrom, type SuiteSummary } from "./summary.js";

/** Workflow commands, by which GitHub shows each finding, and each case that fell short, at its test's line. */
export function annotationsOf({ cases, defects }: SuiteSummary): string[] {
  const ofCases = cases.flatMap((report) => {
    const { finding, reason, name } = report;
    if (finding) return [command("error", report, `A race fails "${name}"`, finding.message)];
    return reason ? [command("warning", report, "Not fully searched", caseLine(report))] : [];
  });
  const ofDefects = defects.map((defect) =>
    command("error", defect.cases[0], defect.title, defectLines(defect).join("\n")),
  );
  return [...ofCases, ...ofDefects];
}

function command(
  level: string,
  { file, line }: Pick<CaseReport, "file" | "line">,
  title: string,
  message: string,
): string {
  const place = file ? { file: pathFrom(process.env.GITHUB_WORKSPACE || ".", file), line } : {};
  const properties = Object.entries({ ...place, title }).map(([key, value]) => `${key}=${escaped(value, /[%\n:,]/g)}`);
  return `::${level} ${properties.join(",")}::${escaped(message, /[%\n]/g)}`;
}

function escaped(value: unknown, special: RegExp): string {
  return printableLines(String(value)).replace(special, encodeURIComponent);
}
