export { ConductorCore } from "./conductor.js";
export * from "./base/chance.js";
export type * from "./base/coverage.js";
export * from "./base/environment.js";
export * from "./base/errors.js";
export type * from "./base/events.js";
export type { NodeLoad, OpAddress } from "./inspect.js";
export { isLoopback } from "./api/origins.js";
