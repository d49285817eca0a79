import { decode, encode } from "@msgpack/msgpack";
import type { ConductorEvent } from "../conductor/index.js";
import type { NodeId } from "../network/index.js";
import type { CallSite, LogBatch, LogEntry, LogEvent } from "./events.js";
import { digestOf } from "./message-digest.js";

export type { CallSite };

export const MAX_LOG_EVENTS = 400_000;

/** What one process recorded, in its order. */
export interface LogStream {
  entries: LogEntry[];
  /** How far this process's clock is behind the test's: the smallest gap seen between a batch's sending and its arrival. */
  lagUs: number;
}

/** Everything that happens in a run. Recording only keeps a reference; all decoding waits for `runOf`. */
export class EventLog {
  readonly secrets: Uint8Array[] = [];
  forgotten = 0;
  /** When it has this many events, it forgets the older half. */
  maxEvents = MAX_LOG_EVENTS;
  readonly #streams: LogStream[] = [{ entries: [], lagUs: 0 }];
  readonly #unread: [LogStream, packed: Uint8Array][] = [];
  readonly #streamOf = new Map<string, LogStream>();
  #size = 0;

  /**
   * @param nowUs The simulation's clock, or `realTimeUs`. Never a node's own clock, which a test may have moved.
   * @param onFirst Called when there is something to `drain` again.
   */
  constructor(
    private readonly nowUs: () => number = realTimeUs,
    private readonly onFirst?: () => void,
  ) {}

  /** Its own stream comes first. */
  get streams(): readonly LogStream[] {
    for (const [stream, packed] of this.#unread.splice(0)) {
      for (const entry of decode(packed) as LogEntry[]) stream.entries.push(entry);
    }
    return this.#streams;
  }

  /** How many events it has taken in. */
  get total(): number {
    return this.#size + this.forgotten;
  }

  /** A copy with these events, and those without which they could not be named. */
  only(wanted: ReadonlySet<LogEntry>): EventLog {
    const copy = new EventLog(this.nowUs);
    copy.secrets.push(...this.secrets);
    copy.forgotten = this.forgotten;
    copy.#streams.length = 0;
    for (const { entries, lagUs } of this.streams) {
      const kept = entries.filter((entry) => wanted.has(entry) || LASTING_EVENTS.has(entry.event.type));
      copy.forgotten += entries.length - kept.length;
      copy.#streams.push({ entries: kept, lagUs });
    }
    return copy;
  }

  record(node: NodeId | null, event: LogEvent): void {
    if (this.#streams[0].entries.push({ atUs: this.nowUs(), node, event }) === 1) this.onFirst?.();
    if (++this.#size >= this.maxEvents) this.#forgetOlderHalf();
  }

  /** For a conductor's `Environment.record`. */
  recorderFor(node: NodeId): (event: ConductorEvent) => void {
    return (event) => this.record(node, event);
  }

  /** Names bytes that must appear in no trace, in any payload or text. */
  addSecret(secret: Uint8Array): void {
    this.secrets.push(secret);
  }

  /** Empties a worker's log. Null if there is nothing new. */
  drain(): LogBatch | null {
    const [own] = this.#streams;
    const { entries } = own;
    if (entries.length === 0) return null;
    own.entries = [];
    this.#size -= entries.length;
    for (const entry of entries) {
      if (entry.event.type === "message") entry.event = { ...entry.event, message: digestOf(entry.event.message) };
    }
    const packed = encode(entries, { ignoreUndefined: true });
    return { sentAtUs: this.nowUs(), count: entries.length, packed };
  }

  /** Takes what a worker drained. `source` names the process: a restarted node is a new source. */
  absorb(source: string, batch: LogBatch): void {
    let stream = this.#streamOf.get(source);
    if (!stream) {
      stream = { entries: [], lagUs: Infinity };
      this.#streamOf.set(source, stream);
      this.#streams.push(stream);
    }
    stream.lagUs = Math.min(stream.lagUs, this.nowUs() - batch.sentAtUs);
    this.#unread.push([stream, batch.packed]);
    this.#size += batch.count;
    if (this.#size >= this.maxEvents) this.#forgetOlderHalf();
  }

  #forgetOlderHalf(): void {
    for (const stream of this.streams) {
      const half = stream.entries.length >> 1;
      const kept = stream.entries.filter(({ event }, index) => index >= half || LASTING_EVENTS.has(event.type));
      this.forgotten += stream.entries.length - kept.length;
      this.#size -= half;
      stream.entries = kept;
    }
  }
}

/** Later events cannot be named, or rid of secrets, without these. */
const LASTING_EVENTS: ReadonlySet<LogEvent["type"]> = new Set(["player", "cell-started", "secret"]);

// Taken at once, since a test may put the globals on a virtual clock.
const originMs = performance.timeOrigin;
const elapsedMs = performance.now.bind(performance);

export function realTimeUs(): number {
  return Math.round((originMs + elapsedMs()) * 1000);
}

/** Remembers where the test is. The stack is formatted only if it is read. */
export function callSite(): CallSite {
  const site = {};
  Error.captureStackTrace(site, callSite);
  return site;
}
