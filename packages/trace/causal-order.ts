import type { LogEntry } from "./events.js";
import type { EventLog, LogStream } from "./log.js";
import { digestOf } from "./message-digest.js";

/** A lag up to this is taken for time in transit, and anything else for a difference between two clocks. */
const MAX_TRANSIT_US = 100_000;

/** Merges a log's streams so that no event precedes its cause. Clocks only order what is otherwise unrelated. */
export function inCausalOrder(log: EventLog): LogEntry[] {
  if (log.streams.length === 1) return log.streams[0].entries;
  const bonds = bondsOf(log.streams);
  const owed = new Map<string, number>();
  for (const { gives } of bonds.values()) if (gives) owed.set(gives, (owed.get(gives) ?? 0) + 1);

  const ordered: LogEntry[] = [];
  const ready: Cursor[] = [];
  const blocked = new Map<string, Cursor[]>();
  const place = (cursor: Cursor): void => {
    const entry = cursor.entries[cursor.next];
    if (!entry) return;
    cursor.atUs = entry.atUs + cursor.offsetUs;
    const unmet = bonds.get(entry)?.needs?.find((need) => owed.get(need));
    if (unmet) blocked.set(unmet, [...(blocked.get(unmet) ?? []), cursor]);
    else insertLatestFirst(ready, cursor);
  };
  for (const { entries, lagUs } of log.streams) {
    place({ entries, next: 0, atUs: 0, offsetUs: lagUs >= 0 && lagUs <= MAX_TRANSIT_US ? 0 : lagUs });
  }

  let nowUs = -Infinity;
  for (let cursor = ready.pop(); cursor; cursor = ready.pop() ?? takeEarliest(blocked)) {
    const entry = cursor.entries[cursor.next++];
    nowUs = Math.max(nowUs, cursor.atUs);
    ordered.push({ ...entry, atUs: nowUs });
    const gives = bonds.get(entry)?.gives;
    if (gives) {
      owed.set(gives, (owed.get(gives) ?? 0) - 1);
      const waiting = blocked.get(gives) ?? [];
      blocked.delete(gives);
      waiting.forEach(place);
    }
    place(cursor);
  }
  return ordered;
}

interface Cursor {
  entries: LogEntry[];
  next: number;
  atUs: number;
  offsetUs: number;
}

/** An entry waits until every entry that gives what it needs has had its turn. */
interface Bond {
  gives?: string;
  needs?: string[];
}

function bondsOf(streams: readonly LogStream[]): Map<LogEntry, Bond> {
  const bonds = new Map<LogEntry, Bond>();
  const counts = new Map<string, number>();
  const numbered = (what: string, fn: string): string => {
    const count = (counts.get(what + fn) ?? 0) + 1;
    counts.set(what + fn, count);
    return `${fn}/${count}`;
  };
  // A conductor does not know the test's id for a call. But the nth call of a function cannot start before the test
  // has made n of them, nor can the test see n results before n have ended.
  const functionOf = new Map<string | number, string>();
  const starts: [LogEntry, fn: string, nth: string][] = [];
  for (const entry of streams.flatMap(({ entries }) => entries)) {
    const { node, event } = entry;
    if (event.type === "message") {
      const { id, ops } = digestOf(event.message);
      const passage = `passed ${id}/${ops?.[0]}`;
      if (event.outcome === "sent") bonds.set(entry, { gives: `sent ${id}` });
      else if (event.outcome === "delivered") bonds.set(entry, { needs: [`sent ${id}`, passage] });
      else bonds.set(entry, { needs: [`sent ${id}`], ...(event.outcome !== "dropped" && { gives: passage }) });
    } else if (event.type === "client-call") {
      const fn = `${node}/${event.zome}/${event.fn}`;
      functionOf.set(event.id, fn);
      bonds.set(entry, { gives: `made ${numbered("made", fn)}` });
    } else if (event.type === "call-started" && event.origin === "client") {
      const fn = `${node}/${event.zome}/${event.fn}`;
      functionOf.set(event.call, fn);
      starts.push([entry, fn, numbered("started", fn)]);
    } else if (event.type === "call-ended" || event.type === "client-call-ended") {
      const fn = functionOf.get(event.type === "call-ended" ? event.call : event.id);
      if (!fn) continue;
      const ended = event.error === undefined ? "returned" : "failed";
      const token = `${ended} ${numbered(event.type + ended, fn)}`;
      bonds.set(entry, event.type === "call-ended" ? { gives: token } : { needs: [token] });
    }
  }
  for (const [entry, fn, nth] of starts) {
    const isCalledByTestAlone = (counts.get(`started${fn}`) ?? 0) <= (counts.get(`made${fn}`) ?? 0);
    if (isCalledByTestAlone) bonds.set(entry, { needs: [`made ${nth}`] });
  }
  return bonds;
}

function insertLatestFirst(cursors: Cursor[], cursor: Cursor): void {
  let index = cursors.length;
  while (index > 0 && cursors[index - 1].atUs < cursor.atUs) index--;
  cursors.splice(index, 0, cursor);
}

/** Bonds that are guessed from counts can form a ring. */
function takeEarliest(blocked: Map<string, Cursor[]>): Cursor | undefined {
  const [earliest] = [...blocked.values()].flat().sort((a, b) => a.atUs - b.atUs);
  for (const [need, cursors] of blocked) {
    blocked.set(
      need,
      cursors.filter((cursor) => cursor !== earliest),
    );
  }
  return earliest;
}
