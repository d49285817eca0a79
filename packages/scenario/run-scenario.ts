import { inspect, types } from "node:util";
import type { ScenarioOptions } from "./options.js";
import { withClockOf } from "./pause.js";
import { Scenario } from "./scenario.js";

/**
 * Runs a scenario, and ends its conductors however it ends.
 * @param cleanUp With false, their files are kept until `cleanAllConductors`.
 */
export async function runScenario(
  body: (scenario: Scenario) => unknown,
  cleanUp = true,
  options?: ScenarioOptions,
): Promise<void> {
  if (typeof body !== "function")
    throw new TypeError(`runScenario takes a function, but it was given ${inspect(body)}.`);
  if (typeof cleanUp === "object" && cleanUp !== null) {
    throw new TypeError("The options are runScenario's third argument: runScenario(body, true, options).");
  }
  const scenario = new Scenario(options);
  const { backend } = scenario;
  try {
    await withClockOf(backend, () => backend.run(() => scenario.perform(() => body(scenario))));
  } catch (thrown) {
    throw await scenario.world.tracing.failed(readable(thrown));
  } finally {
    await scenario.end(!cleanUp);
  }
}

/** Tape prints any other object as `[object Object]`. */
function readable(thrown: unknown): Error {
  if (thrown instanceof Error || types.isNativeError(thrown)) return thrown;
  return new Error(typeof thrown === "string" ? thrown : `The scenario threw ${inspect(thrown, { depth: 4 })}`, {
    cause: thrown,
  });
}
