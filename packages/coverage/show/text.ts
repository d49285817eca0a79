import { printable } from "../../trace/index.js";
import type { FileLines } from "../report/lines.js";
import { MEASURES, type Outcomes, type Report, shareOf } from "../report/report.js";
import { CHANGES, figure, percentText, sectionsOf, shareText, VERBS, type ZomeSection } from "./wording.js";

const MAX_GAPS = 6;

/** The report for a terminal, without its notes. */
export function textOf(report: Report): string {
  const { files, totals } = report;
  const sums = MEASURES.filter((measure) => totals[measure].total > 0).map((measure) => [
    `${measure} ${VERBS[measure]}`,
    shareText(totals[measure]),
    percentText(totals[measure]),
  ]);
  const lines = files.map((file) => [
    file.name,
    shareText(shareOf(file.lines.map(({ count }) => count))),
    gapsOf(file),
  ]);
  const parts = [
    ...sectionsOf(report).map(sectionText),
    ...(files.length > 0 ? [["Rust", ...table([["file", "lines run", "never run"], ...lines])]] : []),
    ["In all", ...table(sums)],
  ];
  return parts.map((part) => part.join("\n")).join("\n\n");
}

function sectionText({ title, functions, callbacks, types }: ZomeSection): string[] {
  const called = [...functions, ...callbacks.map((one) => ({ ...one, name: `${one.name} (callback)` }))];
  const rows =
    types.length > 0
      ? [
          ["type", ...CHANGES],
          ...types.map(({ kind, name, changes }) => [`${kind} ${name}`, ...changes.map(outcomesText)]),
        ]
      : [["function", "calls"], ...called.map(({ name, calls }) => [name, calls > 0 ? figure(calls) : "never"])];
  return [printable(title), ...table(rows)];
}

function outcomesText(outcomes: Outcomes | null): string {
  if (outcomes === null) return "";
  const { written, accepted, refused } = outcomes;
  const verdicts = [...(accepted > 0 ? ["accepted"] : []), ...(refused > 0 ? ["refused"] : [])];
  return verdicts.length > 0
    ? `${figure(written)}, ${verdicts.join(" and ")}`
    : written > 0
      ? figure(written)
      : "never";
}

/** A gap goes on across lines that have no code. */
function gapsOf({ lines }: FileLines): string {
  const gaps: { from: number; to: number }[] = [];
  for (const [index, { line, count }] of lines.entries()) {
    if (count > 0) continue;
    if (lines[index - 1]?.count === 0) gaps[gaps.length - 1].to = line;
    else gaps.push({ from: line, to: line });
  }
  const shown = gaps.slice(0, MAX_GAPS).map(({ from, to }) => (from === to ? from : `${from}-${to}`));
  return shown.join(", ") + (gaps.length > MAX_GAPS ? ` and ${gaps.length - MAX_GAPS} more` : "");
}

function table(given: string[][]): string[] {
  const rows = given.map((cells) => cells.map(printable));
  const widths = (rows[0] ?? []).map((_, column) => Math.max(...rows.map((cells) => cells[column].length)));
  return rows.map((cells) => `  ${cells.map((cell, column) => cell.padEnd(widths[column])).join("   ")}`.trimEnd());
}
