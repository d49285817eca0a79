import { currentBackend, followEveryScenario, World } from "../scenario/index.js";

// These tools need a scenario's seed and calls on every backend, and not only its virtual clock.
followEveryScenario();

/** That of the scenario whose code is running, if any. */
export function currentWorld(): World | undefined {
  const backend = currentBackend();
  return backend && World.all().find((world) => world.backend === backend && !world.isClosed);
}
