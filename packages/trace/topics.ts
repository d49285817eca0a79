import type { Run, TraceEvent } from "./format.js";

/** The groups by which people filter events. */
export const TOPICS = [
  "test",
  "calls",
  "commits",
  "signals",
  "gets",
  "logs",
  "data",
  "validation",
  "faults",
  "background",
] as const;

export type Topic = (typeof TOPICS)[number];

export interface EventFilter {
  topics: ReadonlySet<Topic>;
  /** All lanes, if absent. */
  lanes?: ReadonlySet<number>;
  /** Text, or a hash or part of one. */
  search?: string;
}

/** Gossip rounds and receipts are much of a trace, and seldom what one is looking for. */
export const DEFAULT_TOPICS: ReadonlySet<Topic> = new Set(TOPICS.filter((topic) => topic !== "background"));

const TOPIC_OF_MESSAGE: ReadonlyMap<string | undefined, Topic> = new Map([
  ["publish", "data"],
  ["gossip-ops", "data"],
  ["get", "gets"],
  ["get-response", "gets"],
  ["signal", "signals"],
  ["direct-signal", "signals"],
  ["call", "calls"],
  ["call-response", "calls"],
]);

/** Nobody sees what these return. */
const CALLBACKS: ReadonlySet<string | undefined> = new Set(["init", "post_commit", "remote-signal", "schedule"]);

export function topicOf({ kind, via, error, causes }: TraceEvent): Topic {
  switch (kind) {
    case "call":
      return "calls";
    case "return":
      return CALLBACKS.has(via) && error === undefined ? "background" : "calls";
    case "commit":
      return "commits";
    case "signal":
      return "signals";
    case "get":
      return "gets";
    case "log":
      return "logs";
    case "limbo":
    case "validate":
    case "integrate":
    case "reject":
    case "discard":
    case "warrant":
    case "block":
      return "validation";
    case "up":
      return causes ? "faults" : "background";
    case "down":
    case "fault":
    case "fault-end":
      return "faults";
    case "delay":
      // Under a standing latency every message has one.
      return causes?.length === 2 ? "background" : (TOPIC_OF_MESSAGE.get(via) ?? "background");
    case "cell":
      return "background";
    case "player":
    case "wait":
    case "wait-end":
    case "failure":
      return "test";
    default:
      return TOPIC_OF_MESSAGE.get(via) ?? "background";
  }
}

/** The indices of the events that pass. A failure always does. */
export function filterEvents(run: Run, { topics, lanes, search }: EventFilter): number[] {
  const mentions = search ? searchFor(run, search) : undefined;
  const passed: number[] = [];
  run.events.forEach((event, index) => {
    const { kind, lane, peer } = event;
    const isInLane =
      !lanes ||
      lane === undefined ||
      lanes.has(lane) ||
      (kind !== "deliver" && kind !== "send" && lanes.has(peer ?? -1));
    if (kind === "failure" || (topics.has(topicOf(event)) && isInLane && (mentions?.(event) ?? true)))
      passed.push(index);
  });
  return passed;
}

const searchTexts = new WeakMap<TraceEvent, string>();

function searchFor(run: Run, search: string): (event: TraceEvent) => boolean {
  const words = search.toLowerCase();
  // A short word would turn up in some hash by chance.
  const isIn = (hash = ""): boolean => search.length >= 8 && hash.includes(search);
  const records = run.records.map(({ hash, entryHash }) => isIn(hash) || isIn(entryHash));
  const ops = run.ops.map(({ hash, record = -1 }) => isIn(hash) || records[record]);
  return (event) => {
    if (event.records?.some((record) => records[record]) || event.ops?.some((op) => ops[op])) return true;
    if (isIn(event.asked?.hash)) return true;
    let text = searchTexts.get(event);
    if (text === undefined) {
      const data = JSON.stringify(event.data ?? "").replace(/uhC[\w-]{50}/g, "");
      text = [event.text, event.error, event.notice?.text, data].join("\n").toLowerCase();
      searchTexts.set(event, text);
    }
    return text.includes(words) || (search.startsWith("uhC") && isIn(JSON.stringify(event.data)));
  };
}
