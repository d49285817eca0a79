export type { Deviation } from "./model/deviation.js";
export { explore, type ExploreSummary } from "./explore.js";
export { InconclusiveError, RaceError } from "./finding/race-error.js";
export type { ExploreOptions } from "./model/options.js";
export { ReplayError } from "./replay/format.js";
export { runScenario, type RunOptions } from "./run-scenario.js";
export { SnapshotError } from "./snapshot/file.js";
export { Snapshot } from "./snapshot/snapshot.js";
export { type Defect, DefectError } from "./behind/defect.js";
