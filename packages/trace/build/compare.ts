import { runOf } from "./run.js";
import type { EventLog } from "../log.js";
import { duration, printable } from "../wording.js";

/** A log as one line for each event. In the simulation, a seed gives the same lines byte for byte. */
export function eventLines(log: EventLog): string[] {
  const run = runOf(log);
  return run.events.map(({ text, lane, source: _source, records, ops, ...rest }) => {
    const hashes = {
      records: records?.map((record) => run.records[record].hash),
      ops: ops?.map((op) => run.ops[op].hash),
    };
    const who = lane === undefined ? "test" : run.lanes[lane].name;
    // What lies ahead is left out, so that two runs' lines differ first where the runs do.
    const facts = JSON.stringify({ ...rest, ...hashes, end: undefined, notice: undefined });
    return printable(`${duration(rest.atUs)}  ${who}  ${text}  ${facts}`);
  });
}

export interface Difference {
  index: number;
  /** Null where that run had ended. */
  first: string | null;
  second: string | null;
}

export function firstDifference(first: readonly string[], second: readonly string[]): Difference | null {
  for (let index = 0; index < Math.max(first.length, second.length); index++) {
    if (first[index] !== second[index]) return { index, first: first[index] ?? null, second: second[index] ?? null };
  }
  return null;
}
