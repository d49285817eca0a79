export { ConductorFaults } from "./conductor-faults.js";
export { playerFaults, type PlayerFaults } from "./player-faults.js";
export { ScenarioFaults } from "./scenario-faults.js";
