export * from "./zome.js";
export * from "./eventual.js";
export type * from "./counting.js";
export { describePayload } from "./describe-payload.js";
export { resolveLimits, type GuestLimits } from "./limits.js";
export { type Constants, constantsOf } from "./wasm/constants.js";
export { instrument, type Guest } from "./wasm/instrument.js";
export { knownWasmZome, runLongCallsAside, wasmZome } from "./wasm/wasm-zome.js";
