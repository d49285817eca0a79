import { EVENT_KINDS, TRACE_FORMAT, TRACE_LIMITS, TRACE_VERSION, type Trace } from "./format.js";
import {
  anyJson,
  boolean,
  count,
  indexBelow,
  list,
  object,
  oneOf,
  optional,
  ShapeError,
  text,
  type Check,
} from "./shape.js";
import { clipped, printable } from "./wording.js";

export const DATA_OPENING = '<script type="application/json" id="trace">';

export class TraceError extends Error {
  override name = "TraceError";
}

/** Reads a trace's page or its JSON. Whatever it returns is safe to follow: every index in it names something. */
export function parseTrace(content: string, name = "The text"): Trace {
  const value = parseJson(jsonIn(content, name), name) as Partial<Trace> | null;
  if (value?.format !== TRACE_FORMAT) throw notATrace(name);
  if (value.version !== TRACE_VERSION) {
    const version = typeof value.version === "number" ? `version ${value.version}` : "no valid version";
    throw new TraceError(
      `${name} has ${version} of the trace format, and this Fermata reads version ${TRACE_VERSION}. ` +
        "Update Fermata, or open the trace's page in a browser.",
    );
  }
  try {
    object({ title: text, explanation: optional(text), runs: list(checkRun, 1, TRACE_LIMITS.runs) })(value);
  } catch (error) {
    if (!(error instanceof ShapeError)) throw error;
    throw new TraceError(`${name} is damaged: ${error.path.slice(1)} ${error.message}. Record it again.`);
  }
  return value as Trace;
}

function jsonIn(content: string, name: string): string {
  const trimmed = content.trimStart();
  if (trimmed === "") throw new TraceError(`${name} is empty. The run may have been killed while writing it.`);
  if (trimmed.startsWith("{")) return trimmed;
  // The script before it holds the same words.
  const start = content.lastIndexOf(DATA_OPENING);
  if (start < 0) throw notATrace(name);
  const end = content.indexOf("</script>", start);
  return content.slice(start + DATA_OPENING.length, end < 0 ? undefined : end);
}

function parseJson(json: string, name: string): unknown {
  try {
    return JSON.parse(json);
  } catch (error) {
    const cause = clipped(printable((error as Error).message), 120);
    throw new TraceError(`${name} is cut short or damaged (${cause}). Copy or record it again.`);
  }
}

function notATrace(name: string): TraceError {
  return new TraceError(`${name} is not a Fermata trace. Give the .html or .json file that the "trace" option wrote.`);
}

function checkRun(value: unknown): void {
  const present = list(() => {}, 0, Infinity);
  const tables = { lanes: present, records: present, ops: present, sources: present };
  object({ ...tables, events: list(() => {}, 0, TRACE_LIMITS.events) })(value);
  const run = value as Trace["runs"][number];
  const [lane, record, op, source, event] = (["lanes", "records", "ops", "sources", "events"] as const).map((table) =>
    indexBelow(run[table].length, table),
  );
  const some = (check: Check): Check => optional(list(check));
  let position = 0;
  const checkEvent = object({
    kind: oneOf(EVENT_KINDS),
    atUs: count,
    text,
    lane: optional(lane),
    peer: optional(lane),
    lanes: some(lane),
    via: optional(text),
    rule: optional(text),
    error: optional(text),
    causes: some((cause) => indexBelow(position, "earlier events")(cause)),
    end: optional(event),
    records: some(record),
    ops: some(op),
    source: optional(source),
    asked: optional(object({ hash: text, found: count, askedNetwork: boolean })),
    data: optional(anyJson(TRACE_LIMITS.nesting)),
    notice: optional(object({ text, inFlight: list(object({ op, text, event: optional(event) })) })),
  });
  object({
    label: text,
    backend: text,
    seed: optional(text),
    forgotten: count,
    lanes: list(object({ name: text, node: text })),
    names: list(list(text, 2, 2)),
    records: list(
      object({ hash: text, name: text, author: text, dna: text, seq: count, entryHash: optional(text), commit: event }),
    ),
    ops: list(object({ hash: text, type: text, basis: optional(text), record: optional(record) })),
    sources: list(object({ file: text, line: count, excerpt: list(text), firstLine: count })),
    events: list((item) => {
      checkEvent(item);
      position++;
    }),
  })(run);
}
