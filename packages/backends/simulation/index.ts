import type { BackendFactory } from "../backend.js";
import { Simulation } from "./simulation.js";

export * from "./chooser.js";
export type { SimulationSettings } from "./options.js";
export type { SimulationHooks } from "./simulation.js";
export { Random } from "./random.js";
export { type ScheduleName } from "./schedules.js";
export { Simulation };

export const simulationBackend: BackendFactory = (options) => new Simulation(options);
