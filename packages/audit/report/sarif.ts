import { createHash } from "node:crypto";
import { isAbsolute } from "node:path";
import { pathToFileURL } from "node:url";
import { printable } from "../../trace/index.js";
import { type AuditFinding, type AuditReport, KINDS } from "../model/report.js";
import { RustSources, type SourcePlace } from "./rust-sources.js";
import { isNew, MEANINGS, shortPath, testCommand, urlPath } from "./wording.js";

const HELP =
  "The audit's output folder has a test for each finding, which fails until the app is mended, and its trace.";

/**
 * The findings as SARIF 2.1.0. GitHub needs a file and a line for each, so one is placed at its function or type in the
 * Rust below `sourceRoot`, and failing that at the bundle. Paths are relative to the working folder.
 */
export function auditSarif(report: AuditReport, toolVersion: string, sourceRoot = "."): string {
  const sources = new RustSources(sourceRoot);
  const placeOf = (finding: AuditFinding): SourcePlace =>
    sources.placeOf(finding) ?? { path: report.bundle ?? finding.test, line: 1 };
  const rules = KINDS.map((kind) => ({
    id: kind,
    name: kind[0].toUpperCase() + kind.slice(1),
    shortDescription: { text: MEANINGS[kind] },
    fullDescription: { text: MEANINGS[kind] },
    help: { text: `${MEANINGS[kind]} ${HELP}` },
    properties: { tags: ["holochain", kind === "forgery" || kind === "exposure" ? "security" : "correctness"] },
  }));
  const notices = [...report.notes, ...report.unreached.map(({ name, reason }) => `Never reached ${name}: ${reason}`)];
  const run = {
    tool: { driver: { name: "Fermata", semanticVersion: toolVersion, rules } },
    invocations: [
      {
        executionSuccessful: true,
        toolExecutionNotifications: notices.map((text) => ({ level: "note", message: messageOf(text) })),
      },
    ],
    results: report.findings.map((finding) => resultOf(finding, placeOf(finding))),
    properties: { app: report.app, seed: report.seed, runs: report.runs },
  };
  const log = { $schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] };
  return JSON.stringify(log, null, 2);
}

function resultOf(finding: AuditFinding, { path, line }: SourcePlace): object {
  const { id, kind, severity, title, advice, steps, functions, entryType, accepted } = finding;
  const shown = shortPath(path);
  const uri = isAbsolute(shown) ? pathToFileURL(shown).href : urlPath(shown);
  return {
    ruleId: kind,
    ruleIndex: KINDS.indexOf(kind),
    level: !isNew(finding) ? "note" : severity === "defect" ? "error" : "warning",
    message: messageOf(title, advice, ...steps.map((step, index) => `${index + 1}. ${step}`), testCommand(finding)),
    locations: [{ physicalLocation: { artifactLocation: { uri }, region: { startLine: line } } }],
    // GitHub follows an alert from one upload to the next by this field alone.
    partialFingerprints: { primaryLocationLineHash: `${createHash("sha256").update(id).digest("hex").slice(0, 16)}:1` },
    suppressions: isNew(finding) ? [] : [{ kind: "external", status: "accepted", justification: accepted }],
    properties: { id, severity, functions, entryType },
  };
}

/** In SARIF's plain text, square brackets make a link and braces a placeholder. */
function messageOf(...lines: string[]): { text: string } {
  const literal = (line: string): string =>
    printable(line)
      .replace(/[\\[\]]/g, "\\$&")
      .replace(/[{}]/g, "$&$&");
  return { text: lines.map(literal).join("\n") };
}
