export { readTrace, writeTrace } from "./file.js";
export type * from "./format.js";
export { parseTrace, TraceError } from "./read.js";
