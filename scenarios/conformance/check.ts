import type { ProbeLine } from "../../fixtures/probe/probe.js";
import type { Case, Outcome } from "./harness/run.js";
import { KNOWN_DIFFERENCES } from "./known-differences.js";
import { differences } from "./records/compare.js";
import { readRecord, type Recorded, type TopicRecord } from "./records/files.js";

const records = new Map<string, TopicRecord>();

export function recordOf(line: ProbeLine, { topic, name }: Case): Recorded | undefined {
  if (!records.has(line + topic)) records.set(line + topic, readRecord(line, topic));
  return records.get(line + topic)?.[name];
}

/** Everything by which one of Fermata's runs departs from the record, other than as is known. */
export function check(line: ProbeLine, finished: Case, { notes, failure }: Outcome): string[] {
  const recorded = recordOf(line, finished)?.notes;
  if (!recorded) return [`It is not recorded.${failure ? `\n${failure}` : ""}`];
  const excused = knownAnswers(line, finished);
  const labels = failure ? Object.keys(notes).slice(0, -1) : new Set([...Object.keys(recorded), ...Object.keys(notes)]);
  const faults = [...labels].flatMap((label) => {
    const found = differences(recorded[label], notes[label], label);
    if (!excused.includes(label)) return found;
    return found.length > 0 ? [] : [`${label}\n  is listed as a known difference, but equals the record`];
  });
  return failure ? [...faults, failure] : faults;
}

export function knownAnswers(line: ProbeLine, { topic, name }: Case): string[] {
  return KNOWN_DIFFERENCES.flatMap(
    (known) => ((known.line ?? line) === line && known.answers[`${topic}: ${name}`]) || [],
  );
}
