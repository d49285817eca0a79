export { UnsupportedError, WaitError, type BackendName } from "./backends/index.js";
export * from "./scenario/index.js";
export * from "./scenario/faults/public.js";
export * from "./explore/index.js";
export * from "./legacy/names.js";
// Both export one. This is the one that also replays.
export { runScenario } from "./explore/index.js";
