import { followEveryScenario } from "../scenario/index.js";

// These tools need a scenario's seed and calls on every backend, and not only its virtual clock.
followEveryScenario();

export { mapParallel, mapSeries } from "../scenario/index.js";
export { Batch, type IterationMode } from "./batch.js";
export { configBatchSimple } from "./config-batch.js";
export type { StageLimits } from "./limits.js";
export type { Latency, StageReport } from "./measure.js";
export { type Fail, parameterizedStages, type StagesOptions, type StagesResult } from "./parameterized-stages.js";
export { periodically, type PeriodicallyOptions } from "./periodically.js";
export { stochasticPiecewise } from "./stochastic-piecewise.js";
