import { relative, sep } from "node:path";
import { caseLine, defectLines, type CaseReport, type Defect } from "../../explore/index.js";
import { counted, printable, printableLines } from "../../trace/index.js";

/** What `--json` prints. A change that could break a reader gets a new version. */
export interface SuiteSummary {
  format: "fermata-explore";
  version: 1;
  /** The test command's. */
  exitCode: number;
  /** Their files are relative to the working directory. */
  cases: Omit<CaseReport, "defects">[];
  /** One for each cause, with the cases that showed it. */
  defects: (Defect & { cases: Pick<CaseReport, "name" | "file" | "line">[] })[];
}

export function summaryOf(reports: CaseReport[], exitCode: number): SuiteSummary {
  const byCause = new Map<string, SuiteSummary["defects"][number]>();
  const cases = reports.map(({ defects = [], ...report }) => {
    const place = { name: report.name, file: report.file && pathFrom(".", report.file), line: report.line };
    for (const defect of defects) {
      const group = byCause.get(defect.cause) ?? { ...defect, cases: [] };
      const functions = [...new Set([...group.functions, ...defect.functions])].sort();
      byCause.set(defect.cause, { ...group, functions, cases: [...group.cases, place] });
    }
    return { ...report, ...place };
  });
  return { format: "fermata-explore", version: 1, exitCode, cases, defects: [...byCause.values()] };
}

export function pathFrom(folder: string, file: string): string {
  return relative(folder, file).split(sep).join("/");
}

export function summaryText({ cases, defects, exitCode }: SuiteSummary): string {
  if (cases.length === 0)
    return "No scenario ran, so nothing was searched. Do the tests import this package, and does the command pass its environment on?";
  const having = (...statuses: CaseReport["status"][]): CaseReport[] =>
    cases.filter(({ status }) => statuses.includes(status));
  const searched = having("passed", "found");
  const runs = searched.reduce((sum, report) => sum + report.runs, 0);
  const totals = [
    `Searched ${searched.length} of ${counted(cases.length, "case")} in ${counted(runs, "run")}`,
    `${having("found").length} with a finding`,
    ...(defects.length > 0 ? [`${counted(defects.length, "defect")} of the app`] : []),
    ...(exitCode === 0 ? [] : [`the command exited with ${exitCode}`]),
  ];
  return [
    ...section("No failure", having("passed").map(lineOf)),
    ...section("Not searched", having("not searched", "failed", "unfinished").map(lineOf)),
    ...section("Failed assertions", cases.flatMap(findingLines)),
    ...section(
      "Defects of the app",
      defects.flatMap((defect) => [
        ...defectLines(defect),
        printable(`  Seen in: ${defect.cases.map(({ name }) => name).join("; ")}`),
      ]),
    ),
    `${totals.join("; ")}.`,
  ].join("\n");
}

function section(title: string, lines: string[]): string[] {
  return lines.length === 0 ? [] : [title, ...lines.map((line) => `  ${line}`), ""];
}

function lineOf(report: CaseReport): string {
  return `${report.file ? printable(`${report.file}:${report.line} `) : ""}${caseLine(report)}`;
}

function findingLines(report: CaseReport): string[] {
  const { finding } = report;
  if (!finding) return [];
  const { error, explanation, replay, tracePath } = finding;
  const lines = [
    error.split("\n")[0],
    ...explanation,
    `FERMATA_REPLAY=${replay}`,
    ...(tracePath ? [`Trace: ${tracePath}`] : []),
  ];
  return [lineOf(report), ...lines.map((line) => `  ${printableLines(line)}`)];
}
