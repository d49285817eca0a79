import type { Run, Trace } from "./format.js";
import { leadUpTo } from "./lead-up.js";
import { clipped, counted, duration, printable, printableLines } from "./wording.js";

const MAX_NOTICES = 5;

/** Events as aligned lines for a terminal, each race notice under its event. */
export function eventsText(run: Run, indices: readonly number[]): string {
  const names = run.lanes.map(({ name }) => clipped(printable(name), 20));
  const nameWidth = names.reduce((width, name) => Math.max(width, name.length), "test".length);
  const timeWidth = indices.reduce((width, index) => Math.max(width, duration(run.events[index].atUs).length), 0);
  const lines = indices.flatMap((index) => {
    const { atUs, lane, text, kind, notice, source } = run.events[index];
    const place = source === undefined ? "" : `  (${run.sources[source].file}:${run.sources[source].line})`;
    const head = `  ${duration(atUs).padStart(timeWidth)}  ${(lane === undefined ? "test" : names[lane]).padEnd(nameWidth)}  `;
    const line = head + printable(`${kind === "failure" ? "FAILS: " : ""}${text}${place}`);
    return notice ? [line, `${" ".repeat(head.length)}^ race: ${printable(notice.text)}`] : [line];
  });
  return lines.join("\n");
}

/** The few events that led to a run's first failure, or else to its end. Empty if nothing happened. */
export function leadUpText(run: Run): string {
  const failure = run.events.findIndex(({ kind }) => kind === "failure");
  const indices = leadUpTo(run, failure < 0 ? run.events.length : failure);
  return indices.length > 0 ? `What led to it:\n${eventsText(run, indices)}` : "";
}

export function summaryText(trace: Trace): string {
  const heading = [printable(trace.title), ...(trace.explanation ? [printableLines(trace.explanation)] : [])];
  return [...heading, ...trace.runs.map((run) => runSummary(run, trace.runs.length > 1))].join("\n\n");
}

function runSummary(run: Run, isOneOfTwo: boolean): string {
  const { events, lanes, backend, seed, forgotten } = run;
  const facts = [
    counted(events.length, "event") + (forgotten > 0 ? ` (the ${forgotten} before them did not fit)` : ""),
    counted(lanes.length, "conductor"),
    duration(events.at(-1)?.atUs ?? 0),
    backend,
    ...(seed === undefined ? [] : [`seed ${seed}`]),
  ];
  const parts = [printable((isOneOfTwo ? `${run.label}: ` : "") + facts.join(", "))];
  const races = events.flatMap(({ notice }, index) => (notice ? [index] : []));
  if (races.length > 0) {
    const which = races.length > MAX_NOTICES ? `, of which the last ${MAX_NOTICES}` : "";
    parts.push(`${counted(races.length, "race notice")}${which}:\n${eventsText(run, races.slice(-MAX_NOTICES))}`);
  }
  const failure = events.find(({ kind }) => kind === "failure");
  if (failure) parts.push(`Failed: ${printableLines(failure.error ?? failure.text)}`, leadUpText(run));
  return parts.filter(Boolean).join("\n\n");
}
