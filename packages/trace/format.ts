// The stored format, which docs/guides/traces.md describes. A number that names a lane, record, op, source or event is an
// index into that list of the same run.

export const TRACE_FORMAT = "fermata-trace";
export const TRACE_VERSION = 1;

export const TRACE_LIMITS = { bytes: 256 * 1024 * 1024, runs: 2, events: 500_000, nesting: 64 } as const;

/** Stands in for a secret. */
export const LEFT_OUT = "<left out>";

/** Everything that a trace's file holds. */
export interface Trace {
  /** Tells a trace from other JSON. */
  format: typeof TRACE_FORMAT;
  /** The version of the format. */
  version: typeof TRACE_VERSION;
  /** The test's name, or else its file and line. */
  title: string;
  /** Why it failed, if a search found that out. */
  explanation?: string;
  /** One run, or the calm and the failing order. */
  runs: Run[];
}

/** One run of a scenario. A number that names a lane, record, op, source or event is an index into that list. */
export interface Run {
  /** Which run it is, such as the calm or the failing order. */
  label: string;
  /** The backend that it ran on. */
  backend: string;
  /** The seed that repeats it. */
  seed?: string;
  /** How many of the oldest events did not fit. */
  forgotten: number;
  /** One for each conductor. */
  lanes: Lane[];
  /** Agents, DNAs and entries, in the app's words. */
  names: [hash: string, name: string][];
  /** The records that its events concern. */
  records: TracedRecord[];
  /** The ops that its events concern. */
  ops: TracedOp[];
  /** The lines of the test that its events point to. */
  sources: Source[];
  /** Every event follows its causes. */
  events: TraceEvent[];
}

/** A conductor, named after its players. */
export interface Lane {
  /** The name that the viewer shows. */
  name: string;
  /** The conductor's id. */
  node: string;
}

/** A record that was committed during a run. */
export interface TracedRecord {
  /** Its action's hash. */
  hash: string;
  /** Its entry type, or else what kind of action it is. */
  name: string;
  /** Its author's key. */
  author: string;
  /** Its DNA's hash. */
  dna: string;
  /** Its place on its author's chain. */
  seq: number;
  /** Its entry's hash, if it has one. */
  entryHash?: string;
  /** The event that committed it. */
  commit: number;
}

/** An op that a run's events concern. */
export interface TracedOp {
  /** The op's own hash. */
  hash: string;
  /** The op's type, such as "StoreRecord". */
  type: string;
  /** The hash whose authorities are to hold it. */
  basis?: string;
  /** The index of its record. */
  record?: number;
}

/** A line of the test. */
export interface Source {
  /** The path of its file. */
  file: string;
  /** Its number. */
  line: number;
  /** The lines around it, the first of which is `firstLine`. */
  excerpt: string[];
  /** The number of the excerpt's first line. */
  firstLine: number;
}

export const EVENT_KINDS = [
  ...["call", "return", "commit", "signal", "log", "get"],
  ...["send", "deliver", "hold", "release", "drop", "delay", "duplicate", "bounce"],
  ...["limbo", "validate", "integrate", "reject", "discard", "warrant", "block"],
  ...["up", "down", "cell", "fault", "fault-end"],
  ...["player", "wait", "wait-end", "failure"],
] as const;

/** What sort of thing an event is. */
export type EventKind = (typeof EVENT_KINDS)[number];

/** One thing that happened in a run. */
export interface TraceEvent {
  /** What sort of thing it was. */
  kind: EventKind;
  /** Since the run began. It never goes back. */
  atUs: number;
  /** The index of the lane where it happened. Absent for what the test did. */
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
  /** The indexes of the records that it concerns. */
  records?: number[];
  /** The indexes of the ops that it concerns. */
  ops?: number[];
  /** The index of the test's line. */
  source?: number;
  /** What a get asked for and how much it found. */
  asked?: { hash: string; found: number; askedNetwork: boolean };
  /** Its decoded content, with hashes as text. */
  data?: Json;
  /** Where `data` shows a payload, a result, a signal or an entry in another form than it had. */
  disguises?: Disguise[];
  /** The message, if something failed. */
  error?: string;
  /** Set if the event shows a race. */
  notice?: RaceNotice;
}

/** Marks an event at which a read missed something, or at which the run depended on chance. */
export interface RaceNotice {
  /** What happened, as a sentence. */
  text: string;
  /** For each op that was missing, the last that had happened to it on its way. */
  inFlight: { op: number; text: string; event?: number }[];
}

/** What was really there. "text" is a hash that was text already, and "list" is bytes that were a list of numbers. */
export const DISGUISED_FORMS = ["bytes", "list", "text", "number", "date"] as const;

export type Disguise = [form: (typeof DISGUISED_FORMS)[number], ...path: (string | number)[]];

/** Any value that JSON can hold. */
export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };
