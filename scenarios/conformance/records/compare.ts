import { isDeepStrictEqual } from "node:util";
import { isRecord } from "../harness/fields.js";
import { byContent, type Json } from "./normalise.js";

const ANY_ORDER = "<in any order>";
const ONE_OF = "<one of>";

/** What holds still between the record so far and one more run: as little as possible is left open. */
export function merge(recorded: Json, run: Json): Json {
  if (differences(recorded, run).length === 0) return recorded;
  if (isRecord(recorded) && (ONE_OF in recorded || ANY_ORDER in recorded)) {
    return { [ONE_OF]: [...((recorded[ONE_OF] as Json[]) ?? [recorded]), run] };
  }
  if (Array.isArray(recorded) && Array.isArray(run) && recorded.length === run.length) {
    if (isDeepStrictEqual(byContent(recorded), byContent(run))) return { [ANY_ORDER]: byContent(run) };
    return recorded.map((part, index) => merge(part, run[index]));
  }
  if (isRecord(recorded) && isRecord(run) && hasSameFields(recorded, run)) {
    return Object.fromEntries(Object.entries(recorded).map(([name, part]) => [name, merge(part, run[name])]));
  }
  return { [ONE_OF]: [recorded, run] };
}

/** Each place where a run departs from the record. */
export function differences(recorded: Json | undefined, run: Json | undefined, path = ""): string[] {
  if (isRecord(recorded) && ONE_OF in recorded) {
    if ((recorded[ONE_OF] as Json[]).some((choice) => differences(choice, run).length === 0)) return [];
  } else if (isRecord(recorded) && ANY_ORDER in recorded) {
    if (Array.isArray(run)) return differences(recorded[ANY_ORDER], byContent(run), path);
  } else if (Array.isArray(recorded) && Array.isArray(run) && recorded.length === run.length) {
    return recorded.flatMap((part, index) => differences(part, run[index], `${path}[${index}]`));
  } else if (isRecord(recorded) && isRecord(run) && hasSameFields(recorded, run)) {
    return Object.keys(recorded).flatMap((name) => differences(recorded[name], run[name], `${path}.${name}`));
  } else if (recorded === run) {
    return [];
  }
  return [`${path}\n  Holochain: ${JSON.stringify(recorded)}\n  this run:  ${JSON.stringify(run)}`];
}

const hasSameFields = (a: object, b: object): boolean =>
  isDeepStrictEqual(Object.keys(a).sort(), Object.keys(b).sort());
