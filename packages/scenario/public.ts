export { ALLOWED_ORIGIN as _ALLOWED_ORIGIN } from "./client/connections.js";
export type {
  AgentsAppsOptions,
  AppOptions,
  AppWithOptions,
  ConductorOptions,
  CreateConductorOptions,
  Dna,
} from "./conductors/app-options.js";
export { Conductor } from "./conductors/conductor.js";
export { CONDUCTOR_CONFIG } from "./conductors/config-file.js";
export type { NetworkConfig } from "./conductors/network-config.js";
export { runLocalServices, stopLocalServices } from "./conductors/services.js";
export { addAllAgentsToAllConductors, cleanAllConductors } from "./conductors/standalone.js";
export type { ChurnOptions, Outage } from "./faults/churn.js";
export type { Filter } from "./faults/filter.js";
export type { HeldMessage, Hold } from "./faults/hold.js";
export type { MessageView, OpView } from "./faults/message-view.js";
// Tryorama's names keep Tryorama's shapes, since suites build such objects by hand.
export type { PlainPlayer as Player, PlainPlayerApp as PlayerApp } from "./players/basics.js";
export {
  enableAndGetAgentApp,
  getCallableCell,
  getZomeCaller,
  type AgentApp,
  type CallableCell,
  type CallZomeFn,
  type CellZomeCallRequest,
} from "./players/cells.js";
export type { ChainItem, OpState, WarrantView } from "./players/inspection.js";
export type { Player as ScenarioPlayer, PlayerApp as ScenarioPlayerApp } from "./players/players.js";
export type { ReceivedSignal, SignalFilter, Signals } from "./players/signals.js";
export { runTwice } from "./run-twice.js";
export { Scenario } from "./scenario.js";
export { WaitError } from "./script/wait-until.js";
export { areConductorCellsDhtsSynced, areDhtsSynced, dhtSync, type ConductorCell } from "./sync/dht-sync.js";
export { findDisagreements, type Disagreement } from "./sync/disagreements.js";
export * from "./sync/node-waits.js";
export type { TraceMode, TraceOption } from "./tracing/index.js";
export { pause } from "./world/current.js";
export type { ScenarioEvent } from "./world/events.js";
export type { Fault } from "./world/fault-ledger.js";
export type { PausedStage } from "./world/node-faults.js";
export type { ScenarioOptions } from "./world/options.js";
