export * from "./cells.js";
export { ALLOWED_ORIGIN as _ALLOWED_ORIGIN } from "./client/connections.js";
export { Conductor } from "./conductor.js";
export { CONDUCTOR_CONFIG } from "./config-file.js";
export { findDisagreements, type Disagreement } from "./disagreements.js";
export type * from "./happs/types.js";
export type { ScenarioOptions } from "./options.js";
export { pause } from "./pause.js";
export { runScenario } from "./run-scenario.js";
export { Scenario as LocalScenario, Scenario } from "./scenario.js";
export type { ReceivedSignal, SignalFilter, Signals } from "./signals.js";
export {
  addAllAgentsToAllConductors,
  cleanAllConductors,
  createConductor,
  createConductor as createLocalConductor,
  runLocalServices,
  stopLocalServices,
} from "./standalone.js";
export * from "./sync/dht-sync.js";
export * from "./sync/node-waits.js";
export type { TraceMode, TraceOption } from "./tracing/index.js";
export type {
  AgentApp,
  AgentsAppsOptions,
  AppOptions,
  AppWithOptions,
  CallableCell,
  CallZomeFn,
  CellZomeCallRequest,
  ConductorCell,
  ConductorOptions,
  CreateConductorOptions,
  Dna,
  NetworkConfig,
  Player,
  PlayerApp,
} from "./types.js";
