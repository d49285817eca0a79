import { inCausalOrder } from "../causal-order.js";
import type { LogEvent } from "../events.js";
import { TRACE_FORMAT, TRACE_VERSION, type Run, type Trace } from "../format.js";
import { leadUpTo } from "../lead-up.js";
import type { EventLog } from "../log.js";
import { Draft, type Tellers } from "./draft.js";
import { markRaces } from "./race-notices.js";
import { callTellers } from "./tell-calls.js";
import { luckTellers } from "./tell-luck.js";
import { messageTellers } from "./tell-messages.js";
import { opTellers } from "./tell-ops.js";
import { scenarioTellers } from "./tell-scenario.js";

export interface RunFacts {
  /** "calm order" or "failing order", where there are two. */
  label?: string;
  backend?: string;
  seed?: number | bigint | string;
  /** The order of the lanes; by default that in which the players joined. */
  nodes?: readonly string[];
}

export function traceOf(runs: Run[], { title, explanation }: { title: string; explanation?: string }): Trace {
  return { format: TRACE_FORMAT, version: TRACE_VERSION, title, ...(explanation && { explanation }), runs };
}

/** Decodes a log: names for hashes, causes for events, notices for races, and no secrets. */
export function runOf(log: EventLog, { label = "run", backend = "unknown", seed, nodes }: RunFacts = {}): Run {
  const entries = inCausalOrder(log);
  const draft = new Draft(entries, log.secrets, nodes);
  const tellers: Tellers<LogEvent["type"]> = {
    ...callTellers(draft),
    ...luckTellers(draft),
    ...messageTellers(draft),
    ...opTellers(draft),
    ...scenarioTellers(draft),
    secret: () => {},
  };
  for (const entry of entries) {
    draft.entry = entry;
    (tellers[entry.event.type] as (event: LogEvent) => unknown)(entry.event);
  }
  const { lanes, records, ops, events } = draft;
  const run: Run = {
    label,
    backend,
    ...(seed !== undefined && { seed: String(seed) }),
    forgotten: log.forgotten,
    lanes,
    names: [...draft.names.known],
    records,
    ops,
    sources: draft.sources.list,
    events,
  };
  markRaces(run, draft.names);
  events.forEach((event, index) => {
    const causes = event.kind === "failure" ? leadUpTo(run, index) : [];
    if (causes.length > 0) event.causes = causes.reverse();
  });
  return run;
}
