// The names that both `/legacy` and the package's root export. `Player` is not one, since the root has another.
export { Config, type ConfigSeedArgs, type DnaConfig, type PlayerConfig } from "./config.js";
export type { CallResult, Instance } from "./instance.js";
export * from "./middleware.js";
export { Orchestrator, type OrchestratorOptions, type TestStats } from "./orchestrator.js";
export type { ScenarioApi } from "./scenario-api.js";
export { tapeExecutor } from "./tape-executor.js";
