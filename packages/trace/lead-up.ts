import type { Run, TraceEvent } from "./format.js";

const MAX_EVENTS = 10;
/** A race or an error that lies more of the test's steps back than this was probably survived. */
const RECENT_STEPS = 12;

/** The few events that best explain how a run came to an event, oldest first. */
export function leadUpTo({ events }: Run, index: number): number[] {
  const steps = lastBefore(events, index, 0, RECENT_STEPS, isTestStep);
  const since = steps.length === RECENT_STEPS ? steps[RECENT_STEPS - 1] : 0;
  const races = lastBefore(events, index, since, 2, ({ notice }) => notice !== undefined);
  const inFlight = races.flatMap((race) => events[race].notice?.inFlight.slice(0, 1) ?? []);
  const isInForce = ({ kind, end }: TraceEvent): boolean =>
    (kind === "fault" || kind === "down") && (end ?? index) >= index;
  const byImportance = [
    ...steps.slice(0, 1),
    ...races,
    ...inFlight.map(({ event }) => event ?? index),
    ...lastBefore(events, index, since, 2, ({ error, via }) => error !== undefined || via === "error"),
    ...lastBefore(events, index, 0, 2, isInForce),
    ...steps.slice(1, 2),
    ...lastBefore(events, index, since, 1, ({ kind }) => kind === "commit"),
    ...steps.slice(2, 4),
  ];
  const chosen = [...new Set(byImportance)].filter((earlier) => earlier < index);
  return chosen.slice(0, MAX_EVENTS).sort((a, b) => a - b);
}

function isTestStep({ kind, via }: TraceEvent): boolean {
  return ((kind === "call" || kind === "return") && via === "client") || kind === "wait";
}

/** The nearest first. */
function lastBefore(
  events: readonly TraceEvent[],
  index: number,
  since: number,
  count: number,
  matches: (event: TraceEvent) => boolean,
): number[] {
  const found: number[] = [];
  for (let earlier = index - 1; earlier >= since && found.length < count; earlier--) {
    if (matches(events[earlier])) found.push(earlier);
  }
  return found;
}
