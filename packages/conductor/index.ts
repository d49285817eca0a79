export { Conductor, type AppSignal } from "./conductor.js";
export * from "./environment.js";
export * from "./errors.js";
export type * from "./events.js";
export type { ConductorStatus, NodeLoad, OpAddress, OpReport, SpaceStatus } from "./inspect.js";
export type { Forgery } from "./mischief.js";
