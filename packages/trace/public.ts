export { readTrace, writeTrace } from "./file.js";
export type {
  EventKind,
  Json,
  Lane,
  RaceNotice,
  Run,
  Source,
  Trace,
  TracedOp,
  TracedRecord,
  TraceEvent,
} from "./format.js";
export { parseTrace, TraceError } from "./read.js";
