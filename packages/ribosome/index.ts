export * from "./zome.js";
export { describePayload } from "./describe-payload.js";
export { DEFAULT_GUEST_LIMITS, resolveLimits, type GuestLimits } from "./limits.js";
export { runLongCallsAside, wasmZome } from "./wasm-zome.js";
