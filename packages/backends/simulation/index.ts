import type { BackendFactory } from "../backend.js";
import { Simulation } from "./simulation.js";

export * from "./chooser.js";
export type { SimulationHooks, SimulationSettings } from "./options.js";
export { Random } from "./random.js";
export { type ScheduleName } from "./schedules.js";
export { Simulation };

export const simulationBackend: BackendFactory = (options) => new Simulation(options);
