// Tryorama 0.5's names. Importing them also gives `Scenario` and `Conductor` its methods.
import "./happ-conductor.js";
import "./happ-scenario.js";
import "./private-fields.js";

export { Scenario as LocalScenario } from "../../scenario/index.js";
export { createConductor, createConductor as createLocalConductor } from "./create-conductor.js";
export type * from "./types.js";
