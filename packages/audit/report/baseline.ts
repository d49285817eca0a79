import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { list, mapOf, object, orNull, parse, type Schema, text } from "../../schema/index.js";
import { counted, decodeText, listed } from "../../trace/index.js";
import { type AuditReport, KINDS } from "../model/report.js";
import { isNew } from "./wording.js";

const BASELINE_FORMAT = "fermata-audit-baseline";
const BASELINE_VERSION = 1;
const MAX_MEBIBYTES = 16;
const NO_REASON = "No reason was given.";
const EXAMPLE = `{ "version": ${BASELINE_VERSION}, "findings": [{ "id": "…", "reason": "…" }] }`;

const ENTRIES = list(object({ id: text, reason: orNull(text), title: orNull(text) }));

interface Entry {
  id: string;
  /** Empty if none was given. */
  reason: string;
  /** For whoever reads the file. Only the id is compared. */
  title?: string;
}

/** The findings that an app's authors know of and accept. */
export interface Baseline {
  path: string;
  entries: Entry[];
}

/** Reads what `acceptFindings` writes. It also takes a saved report, a bare list, or an object of reasons by id. */
export function readBaseline(path: string): Baseline {
  const entries = entriesIn(jsonIn(path), path);
  const seen = new Set<string>();
  for (const { id } of entries) {
    if (seen.has(id))
      throw new Error(`The baseline ${path} lists "${id}" twice. Keep one, with the reason that holds.`);
    seen.add(id);
  }
  return { path, entries };
}

/** Marks the findings that it accepts, and notes its entries that are stale or have no reason. */
export function applyBaseline({ path, entries }: Baseline, report: AuditReport): AuditReport {
  const reasons = new Map(entries.map(({ id, reason }) => [id, reason || NO_REASON]));
  const found = new Set(report.findings.map(({ id }) => id));
  const stale = entries.filter(({ id }) => !found.has(id));
  const unexplained = entries.filter(({ id, reason }) => found.has(id) && !reason);
  const note = (some: Entry[], fault: string, fix: string): string[] => {
    const ids = some.map(({ id }) => id);
    return ids.length > 0
      ? [`${path} accepts ${counted(ids.length, "finding")} ${fault}: ${listed(ids, 10)}. ${fix}`]
      : [];
  };
  return {
    ...report,
    findings: report.findings.map((one) => (reasons.has(one.id) ? { ...one, accepted: reasons.get(one.id) } : one)),
    notes: [
      ...report.notes,
      ...note(stale, "that this audit did not make", "Remove what has been mended, or its return will go unnoticed."),
      ...note(unexplained, "without a reason", 'Give each a "reason".'),
    ],
  };
}

/** Adds the report's new findings to the file, and says how many. Stale entries stay: another seed may find them. */
export function acceptFindings({ path, entries }: Baseline, report: AuditReport, reason: string): number {
  const added = report.findings.filter(isNew).map(({ id, title }) => ({ id, title, reason }));
  const findings = [...entries, ...added].sort((a, b) => (a.id < b.id ? -1 : 1));
  const file = { format: BASELINE_FORMAT, version: BASELINE_VERSION, findings };
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, `${JSON.stringify(file, null, 2)}\n`);
  } catch (cause) {
    throw new Error(`Cannot write the baseline ${path}: ${(cause as Error).message}.`, { cause });
  }
  return added.length;
}

function jsonIn(path: string): unknown {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new Error(`There is no baseline ${path}. To write one, add --accept "<reason>" to fermata audit.`);
  if (!stats.isFile()) throw new Error(`The baseline ${path} is not a file.`);
  if (stats.size > MAX_MEBIBYTES * 2 ** 20)
    throw new Error(`The baseline ${path} is larger than the limit of ${MAX_MEBIBYTES} MiB.`);
  const source = decodeText(readFileSync(path), path);
  if (source.trim() === "") return [];
  try {
    return JSON.parse(source);
  } catch (cause) {
    const { message } = cause as Error;
    const position = /at position (\d+)/.exec(message)?.[1];
    const line = position ? `:${source.slice(0, Number(position)).split("\n").length}` : "";
    throw new Error(`${path}${line}: This is not JSON (${message}). A baseline looks like ${EXAMPLE}.`, { cause });
  }
}

function entriesIn(json: unknown, path: string): Entry[] {
  const read = <Value>(schema: Schema<Value>): Value =>
    parse(schema, json, ({ place, complaint }) => {
      return new Error(
        `In the baseline ${path}, ${place || "the whole"} ${complaint}. It should look like ${EXAMPLE}.`,
      );
    });
  const fields: Record<string, unknown> = Object(json);
  const { format = BASELINE_FORMAT, version = BASELINE_VERSION } = fields;
  if (format !== BASELINE_FORMAT) throw new Error(`${path} is no baseline: its format is ${JSON.stringify(format)}.`);
  if (typeof version === "number" && version > BASELINE_VERSION)
    throw new Error(
      `The baseline ${path} has version ${version}, and this Fermata reads ${BASELINE_VERSION}. Update Fermata.`,
    );

  const isId = (key: string): boolean => KINDS.some((kind) => key.startsWith(`${kind}:`));
  const given = Array.isArray(json)
    ? read(ENTRIES)
    : Object.keys(fields).every(isId)
      ? [...read(mapOf(text))].map(([id, reason]) => ({ id, reason, title: null }))
      : read(object({ findings: ENTRIES })).findings;
  return given.map(({ id, title, reason }) => ({
    id: id.trim(),
    ...(title && { title }),
    reason: reason?.trim() ?? "",
  }));
}
