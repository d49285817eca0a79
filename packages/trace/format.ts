// The stored format, which docs/guides/traces.md describes. A number that names a lane, record, op, source or event is an
// index into that list of the same run.

export const TRACE_FORMAT = "fermata-trace";
export const TRACE_VERSION = 1;

export const TRACE_LIMITS = { bytes: 256 * 1024 * 1024, runs: 2, events: 500_000, nesting: 64 } as const;

/** Stands in for a secret. */
export const LEFT_OUT = "<left out>";

export interface Trace {
  format: typeof TRACE_FORMAT;
  version: typeof TRACE_VERSION;
  title: string;
  /** Why it failed, if a search found that out. */
  explanation?: string;
  /** One run, or the calm and the failing order. */
  runs: Run[];
}

export interface Run {
  label: string;
  backend: string;
  seed?: string;
  /** How many of the oldest events did not fit. */
  forgotten: number;
  lanes: Lane[];
  /** Agents, DNAs and entries, in the app's words. */
  names: [hash: string, name: string][];
  records: TracedRecord[];
  ops: TracedOp[];
  sources: Source[];
  /** Every event follows its causes. */
  events: TraceEvent[];
}

/** A conductor, named after its players. */
export interface Lane {
  name: string;
  node: string;
}

export interface TracedRecord {
  hash: string;
  /** Its entry type, or else what kind of action it is. */
  name: string;
  author: string;
  dna: string;
  seq: number;
  entryHash?: string;
  /** The event that committed it. */
  commit: number;
}

export interface TracedOp {
  hash: string;
  type: string;
  basis?: string;
  record?: number;
}

export interface Source {
  file: string;
  line: number;
  /** The lines around it, the first of which is `firstLine`. */
  excerpt: string[];
  firstLine: number;
}

export const EVENT_KINDS = [
  ...["call", "return", "commit", "signal", "log", "get"],
  ...["send", "deliver", "hold", "release", "drop", "delay", "duplicate", "bounce"],
  ...["limbo", "validate", "integrate", "reject", "discard", "warrant", "block"],
  ...["up", "down", "cell", "fault", "fault-end"],
  ...["player", "wait", "wait-end", "failure"],
] as const;

export type EventKind = (typeof EVENT_KINDS)[number];

export interface TraceEvent {
  kind: EventKind;
  /** Since the run began. It never goes back. */
  atUs: number;
  lane?: number;
  /** One line, in the app's words. */
  text: string;
  /** A message's type, a call's origin, a fault's kind, a log's level or a get's function. */
  via?: string;
  /** The other end of a message. */
  peer?: number;
  /** The rule that acted on a message. */
  rule?: string;
  /** The lanes that a fault concerns, if not all. */
  lanes?: number[];
  /** The nearest first. */
  causes?: number[];
  /** The event that ends a call, wait, fault or downtime. */
  end?: number;
  records?: number[];
  ops?: number[];
  source?: number;
  /** What a get asked for and how much it found. */
  asked?: { hash: string; found: number; askedNetwork: boolean };
  data?: Json;
  /** Where `data` shows a payload, a result, a signal or an entry in another form than it had. */
  disguises?: Disguise[];
  error?: string;
  notice?: RaceNotice;
}

export interface RaceNotice {
  text: string;
  /** For each op that was missing, the last that had happened to it on its way. */
  inFlight: { op: number; text: string; event?: number }[];
}

/** What was really there. "text" is a hash that was text already, and "list" is bytes that were a list of numbers. */
export const DISGUISED_FORMS = ["bytes", "list", "text", "number", "date"] as const;

export type Disguise = [form: (typeof DISGUISED_FORMS)[number], ...path: (string | number)[]];

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };
