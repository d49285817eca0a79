export { Conductor } from "./conductor.js";
export * from "./environment.js";
export * from "./errors.js";
export type * from "./events.js";
export type { NodeLoad, OpAddress } from "./inspect.js";
export { isLoopback } from "./api/origins.js";
