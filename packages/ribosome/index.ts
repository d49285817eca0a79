export * from "./zome.js";
export * from "./eventual.js";
export { describePayload } from "./describe-payload.js";
export { resolveLimits, type GuestLimits } from "./limits.js";
export { instrument as prepareGuest, type Guest } from "./wasm/instrument.js";
export { knownWasmZome, runLongCallsAside, wasmZome } from "./wasm-zome.js";
