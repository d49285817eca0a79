import type { LogEntry } from "./events.js";
import type { EventLog } from "./log.js";
import { digestOf } from "./message-digest.js";

/**
 * The newest events of a log, for a live view, which decodes them again for each update. Faults are kept however old.
 * Gossip that brings nothing is left out: under a hold it goes on for ever, and would push the race out of sight.
 */
export function recentLog(log: EventLog, count: number): EventLog {
  const entries = log.streams.flatMap((stream) => stream.entries);
  const dropped = new Set(
    entries.map(({ event }) => event.type === "message" && event.outcome === "dropped" && event.message.id),
  );
  const isIdleGossip = ({ event }: LogEntry): boolean => {
    if (event.type !== "message") return false;
    const { type, id } = digestOf(event.message);
    return type === "gossip-summary" || (type === "gossip-ops" && dropped.has(id));
  };
  const newest = entries
    .filter((entry) => !isIdleGossip(entry))
    .sort((one, other) => one.atUs - other.atUs)
    .slice(-count);
  return log.only(new Set([...newest, ...entries.filter(({ event }) => event.type.startsWith("fault-"))]));
}
