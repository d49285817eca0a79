import * as v from "valibot";
import { count, flag, list, object, oneOf, parse, type Schema, text } from "../schema/index.js";
import { DISGUISED_FORMS, EVENT_KINDS, TRACE_FORMAT, TRACE_LIMITS, TRACE_VERSION, type Trace } from "./format.js";
import { clipped, printable } from "./wording.js";

export const DATA_OPENING = '<script type="application/json" id="trace">';

/** Thrown when a file or a text cannot be read as a trace. */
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
  parse(
    trace,
    value,
    ({ place, complaint }) => new TraceError(`${name} is damaged: ${place} ${complaint}. Record it again.`),
  );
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

const anyList = list(v.unknown());
const tables = object({
  lanes: anyList,
  records: anyList,
  ops: anyList,
  sources: anyList,
  events: list(v.unknown(), 0, TRACE_LIMITS.events),
});
const run = v.lazy((value) => (v.is(tables, value) ? runWith(value as v.InferOutput<typeof tables>) : tables));
const trace = object({ title: text, explanation: v.optional(text), runs: list(run, 1, TRACE_LIMITS.runs) });

/** Which indices are sound depends on the lengths of the run's own tables. */
function runWith(given: v.InferOutput<typeof tables>): Schema {
  const [lane, record, op, source, event] = (["lanes", "records", "ops", "sources", "events"] as const).map((table) =>
    indexBelow(() => given[table].length, table),
  );
  const some = (item: Schema): Schema => v.optional(list(item));
  let position = 0;
  const anEvent = object({
    kind: oneOf(EVENT_KINDS),
    atUs: count,
    text,
    lane: v.optional(lane),
    peer: v.optional(lane),
    lanes: some(lane),
    via: v.optional(text),
    rule: v.optional(text),
    error: v.optional(text),
    causes: some(indexBelow(() => position, "earlier events")),
    end: v.optional(event),
    records: some(record),
    ops: some(op),
    source: v.optional(source),
    asked: v.optional(object({ hash: text, found: count, askedNetwork: flag })),
    data: v.optional(v.pipe(v.unknown(), v.check(isShallow, `is nested more than ${TRACE_LIMITS.nesting} deep`))),
    disguises: some(v.tupleWithRest([oneOf(DISGUISED_FORMS)], v.union([text, count], "a key or an index"), "a list")),
    notice: v.optional(object({ text, inFlight: list(object({ op, text, event: v.optional(event) })) })),
  });
  return object({
    label: text,
    backend: text,
    seed: v.optional(text),
    forgotten: count,
    lanes: list(object({ name: text, node: text })),
    names: list(list(text, 2, 2)),
    records: list(
      object({
        hash: text,
        name: text,
        author: text,
        dna: text,
        seq: count,
        entryHash: v.optional(text),
        commit: event,
      }),
    ),
    ops: list(object({ hash: text, type: text, basis: v.optional(text), record: v.optional(record) })),
    sources: list(object({ file: text, line: count, excerpt: list(text), firstLine: count })),
    events: list(
      v.pipe(
        anEvent,
        v.transform(() => position++),
      ),
    ),
  });
}

function indexBelow(length: () => number, what: string): Schema {
  const isIndex = (value: unknown): boolean => v.is(count, value) && (value as number) < length();
  return v.pipe(
    v.unknown(),
    v.check(isIndex, () => `must name one of the ${length()} ${what}`),
  );
}

function isShallow(value: unknown, levels: number = TRACE_LIMITS.nesting): boolean {
  if (typeof value !== "object" || value === null) return true;
  return levels > 0 && Object.values(value).every((item) => isShallow(item, levels - 1));
}
