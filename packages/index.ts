export { UnsupportedError, WaitError, type BackendName } from "./backends/index.js";
export * from "./scenario/index.js";
export * from "./scenario/faults/public.js";
export * from "./explore/index.js";
export * from "./legacy/names.js";
// Both export one. This is the one that also replays.
export { runScenario } from "./explore/index.js";
// Tryorama's names keep Tryorama's shapes, since suites build such objects by hand.
export type {
  PlainPlayer as Player,
  PlainPlayerApp as PlayerApp,
  Player as ScenarioPlayer,
  PlayerApp as ScenarioPlayerApp,
} from "./scenario/types.js";
