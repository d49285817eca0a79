import type { BackendFactory } from "../backend.js";
import { Simulation } from "./simulation.js";

export * from "./chooser.js";
export { seedNote, StuckError } from "./failure.js";
export type { NodeMemory } from "./life.js";
export type { SimulatedNode } from "./node.js";
export type { SimulationHooks, SimulationOptions, SimulationSettings, WorldSnapshot } from "./options.js";
export { Random } from "./random.js";
export { StepLimitError, type StepWatcher } from "./scheduler.js";
export { seededChooser, type ScheduleName } from "./schedules.js";
export { Simulation };

export const simulationBackend: BackendFactory = (options) => new Simulation(options);
