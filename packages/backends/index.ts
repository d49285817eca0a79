export type * from "./backend.js";
export * from "./control.js";
export * from "./directory.js";
export * from "./library/library.js";
export * from "./library/script-modules.js";
export * from "./logger.js";
export * from "./real-clock.js";
export * from "./unsupported.js";
export * from "./wait-until.js";
