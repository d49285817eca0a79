export { UnsupportedError, WaitError, type BackendName } from "./backends/index.js";
export * from "./scenario/index.js";
export * from "./scenario/faults/public.js";
