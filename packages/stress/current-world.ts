import { followEveryScenario } from "../scenario/index.js";

// These tools need a scenario's seed and calls on every backend, and not only its virtual clock.
followEveryScenario();

export { currentWorld } from "../scenario/index.js";
