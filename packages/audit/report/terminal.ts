import { clipped, counted, listed, printable } from "../../trace/index.js";
import type { AuditFinding, AuditReport, Permission } from "../model/report.js";
import { byType, byZome, groupsOf, OPERATIONS, reachOf, shortPath, testCommand, verdictOf } from "./wording.js";

/** The page has whatever is beyond these. */
const MAX_WITH_ADVICE = 8;
const MAX_WITH_TEST = 20;
const MAX_TYPES = 24;
const MAX_UNREACHED = 6;

const MAX_NAME_LENGTH = 44;
const KIND_WIDTH = "unvalidated".length + 2;
const STYLES = { plain: "", bold: "1", dim: "2", red: "1;31", green: "1;32", yellow: "1;33" };

type Style = keyof typeof STYLES;

export interface Screen {
  /** Sentences are wrapped at this width. A log has none, so that each can be searched for. */
  columns?: number;
  hasColours?: boolean;
}

/** The short report. Its verdict comes last, where a terminal leaves it in view. */
export function auditText(report: AuditReport, screen: Screen = {}): string {
  const pen = new Pen(screen);
  const { defects, questions, accepted } = groupsOf(report);
  const count = defects.length + questions.length;
  writeFindings(pen, "Defects", "red", defects, count);
  writeFindings(pen, "Questions: is this meant?", "yellow", questions, count);
  writePermissions(pen, report);
  writeUnreached(pen, report);
  if (report.notes.length > 0) pen.heading("Notes");
  for (const note of report.notes) pen.sentence("  ", note);

  const { succeeded, total } = reachOf(report);
  const known = accepted.length > 0 ? `, beside ${accepted.length} that the baseline accepts` : "";
  const style = defects.length > 0 ? "red" : questions.length > 0 ? "yellow" : "green";
  pen.heading(`${report.app}: ${verdictOf(report)}${known}`, style);
  pen.line(
    `${succeeded} of ${counted(total, "function")} succeeded, in ${counted(report.runs, "run")} with seed ${report.seed}.`,
  );
  pen.line(
    `The whole report${count > MAX_WITH_ADVICE ? ", with what to change," : ""} is in ${shortPath(report.page)}`,
  );
  return pen.lines.join("\n");
}

function writeFindings(pen: Pen, title: string, style: Style, findings: AuditFinding[], countInAll: number): void {
  if (findings.length > 0) pen.heading(title, style);
  const indent = " ".repeat(KIND_WIDTH + 2);
  for (const finding of findings) {
    pen.sentence(`  ${finding.kind.padEnd(KIND_WIDTH)}`, finding.title, "bold");
    if (countInAll <= MAX_WITH_ADVICE) pen.sentence(indent, finding.advice);
    if (countInAll <= MAX_WITH_TEST) pen.line(indent + testCommand(finding), "dim");
  }
}

function writePermissions(pen: Pen, report: AuditReport): void {
  const tried = byType(report.permissions).filter(({ operations }) =>
    Object.values(operations).some((attempts) => whoMay(attempts) !== "untried"),
  );
  if (tried.length === 0) return;
  const rows = byZome(report, tried.slice(0, MAX_TYPES)).flatMap(([zome, types]) => [
    [clipped(printable(zome), MAX_NAME_LENGTH), ...OPERATIONS],
    ...types.map(({ type, joins, operations }) => [
      clipped(printable(`  ${type}${joins ? ` (${joins})` : ""}`), MAX_NAME_LENGTH),
      ...OPERATIONS.map((operation) => (operations[operation] ? whoMay(operations[operation]) : "")),
    ]),
  ]);
  const widths = rows[0].map((_, column) => Math.max(...rows.map((cells) => cells[column].length)));
  pen.heading("Who may do what");
  for (const cells of rows) {
    const text = cells.map((cell, column) => cell.padEnd(widths[column])).join("  ");
    pen.line(`  ${text.trimEnd()}`, cells[1] === OPERATIONS[0] ? "dim" : "plain");
  }
  if (tried.length > MAX_TYPES) pen.line(`  and ${counted(tried.length - MAX_TYPES, "more type")}`, "dim");
}

function whoMay({ author, others }: Record<"author" | "others", Permission>): string {
  const words = {
    allowed: { allowed: "anyone", refused: "author only", untried: "author, others untried" },
    refused: { allowed: "others only", refused: "nobody", untried: "not the author" },
    untried: { allowed: "anyone", refused: "not others", untried: "untried" },
  };
  return words[author.verdict][others.verdict];
}

function writeUnreached(pen: Pen, report: AuditReport): void {
  const { unreached } = report;
  if (unreached.length === 0) return;
  pen.heading("Never reached, so not audited");
  for (const { name, reason } of unreached.slice(0, MAX_UNREACHED))
    pen.sentence("  ", `${name}: ${reason}`, "plain", 4);
  const rest = unreached.slice(MAX_UNREACHED).map(({ name }) => name);
  if (rest.length > 0) pen.sentence("  ", `Also ${listed(rest, MAX_UNREACHED)}`, "dim");
}

/** Everything goes through `printable` here, so that no text of the app's can steer the terminal. */
class Pen {
  readonly lines: string[] = [];

  constructor(private readonly screen: Screen) {}

  heading(text: string, style: Style = "bold"): void {
    if (this.lines.length > 0) this.lines.push("");
    this.line(text, style);
  }

  line(text: string, style: Style = "plain"): void {
    this.lines.push(this.#styled(printable(text), style));
  }

  sentence(lead: string, text: string, style: Style = "plain", indent = lead.length): void {
    for (const [index, part] of wrapped(printable(text), (this.screen.columns || Infinity) - indent).entries())
      this.lines.push((index === 0 ? lead : " ".repeat(indent)) + this.#styled(part, style));
  }

  #styled(text: string, style: Style): string {
    return this.screen.hasColours && style !== "plain" ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
  }
}

/** A word that is wider than the room stays whole. */
function wrapped(text: string, room: number): string[] {
  const [first, ...words] = text.split(" ");
  const lines = [first];
  for (const word of words) {
    if (lines[lines.length - 1].length + 1 + word.length > room) lines.push(word);
    else lines[lines.length - 1] += ` ${word}`;
  }
  return lines;
}
