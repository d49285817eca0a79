export { UnsupportedError, WaitError, type BackendName } from "./backends/index.js";
export * from "./scenario/public.js";
export * from "./scenario/faults/public.js";
export * from "./explore/public.js";
export * from "./legacy/names.js";
// Both export one. This is the one that also replays.
export { runScenario } from "./explore/public.js";
// Tryorama's names keep Tryorama's shapes, since suites build such objects by hand.
export type {
  PlainPlayer as Player,
  PlainPlayerApp as PlayerApp,
  Player as ScenarioPlayer,
  PlayerApp as ScenarioPlayerApp,
} from "./scenario/types.js";
