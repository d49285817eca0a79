import { inspect, types } from "node:util";
import { Scenario } from "./scenario.js";
import { checkEnding } from "./sync/settle.js";
import { following } from "./world/current.js";
import type { ScenarioOptions } from "./world/options.js";

/** Runs a body once, in a new scenario that ends however the body does. `runScenario` and search are built on it. */
export async function playScenario(
  body: (scenario: Scenario) => unknown,
  options?: ScenarioOptions,
  cleanUp = true,
): Promise<void> {
  const scenario = new Scenario(options);
  scenario.hasBody = true;
  try {
    await following(scenario, () => scenario.backend.run(() => perform(scenario, body)));
  } catch (thrown) {
    throw await scenario.world.tracing.failed(readable(thrown));
  } finally {
    await scenario.end("runScenario", !cleanUp);
  }
}

async function perform(scenario: Scenario, body: (scenario: Scenario) => unknown): Promise<void> {
  try {
    await body(scenario);
    await checkEnding(scenario.world, scenario.conductors);
  } finally {
    scenario.world.cues.stop();
    scenario.world.conditions.stop();
  }
}

/** Wraps a thrown value that is no `Error`, which tape would print as `[object Object]`. */
function readable(thrown: unknown): Error {
  if (thrown instanceof Error || types.isNativeError(thrown)) return thrown;
  return new Error(typeof thrown === "string" ? thrown : `The scenario threw ${inspect(thrown, { depth: 4 })}`, {
    cause: thrown,
  });
}
