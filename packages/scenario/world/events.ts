import { UnsupportedError, type Backend } from "../../backends/index.js";
import { runOf, type EventLog, type TraceEvent } from "../../trace/index.js";

/** One thing that happened. The kinds and their wording are the same in every backend. */
export interface ScenarioEvent extends Pick<TraceEvent, "kind" | "text" | "via" | "rule" | "data" | "error"> {
  /** Since the scenario began. */
  atMs: number;
  /** The name of the conductor where it happened. Absent for what the test did. */
  conductor?: string;
  /** The name of the conductor at a message's other end. */
  peer?: string;
  /** The hashes of the actions concerned. */
  records: string[];
  /** The hashes of the ops concerned. */
  ops: string[];
}

export async function eventsOf(backend: Backend): Promise<ScenarioEvent[]> {
  const run = runOf(await logOf(backend));
  const nameOf = (lane?: number): string | undefined => (lane === undefined ? undefined : run.lanes[lane].node);
  return run.events.map(({ kind, atUs, lane, peer, text, via, rule, data, error, records = [], ops = [] }) => ({
    kind,
    atMs: atUs / 1000,
    conductor: nameOf(lane),
    peer: nameOf(peer),
    text,
    via,
    rule,
    data,
    error,
    records: records.map((record) => run.records[record].hash),
    ops: ops.map((op) => run.ops[op].hash),
  }));
}

export async function logOf(backend: Backend): Promise<EventLog> {
  if (!backend.survey) throw new UnsupportedError(backend.name, "keep a scenario's events", "processes");
  if (!backend.log) throw new Error("This scenario keeps no events. Give it the option { events: true }.");
  await backend.flushLog?.();
  return backend.log;
}
