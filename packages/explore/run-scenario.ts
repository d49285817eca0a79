import { inspect } from "node:util";
import { playScenario, type ScenarioOptions } from "../scenario/index.js";
import { replay } from "./replay.js";
import type { Body } from "./run/run.js";
import { isReplayForThisCase } from "./suite/case.js";
import "./suite/loose-scenarios.js";
import { searchCase } from "./suite/search-case.js";
import { suiteWish } from "./suite/wish.js";

/** The options of `runScenario`: those of any scenario, and a replay. */
export interface RunOptions extends ScenarioOptions {
  /** `FERMATA_REPLAY`. The string that `explore` gave, or a file that holds it. The scenario then runs on the simulation. */
  replay?: string;
}

/**
 * Runs a scenario, and ends its conductors however it ends. Under `FERMATA_EXPLORE` it searches it for races.
 * @param cleanUp With false, their files are kept until `cleanAllConductors`.
 */
export async function runScenario(body: Body, cleanUp: boolean = true, options?: RunOptions): Promise<void> {
  if (typeof body !== "function")
    throw new TypeError(`runScenario takes a function, but it was given ${inspect(body)}.`);
  if (typeof cleanUp === "object" && cleanUp !== null)
    throw new TypeError("The options are runScenario's third argument: runScenario(body, true, options).");
  const { replay: given, ...rest } = options ?? {};
  if (given !== undefined) return replay(body, given, rest);
  const runAsUsual = (): Promise<void> => playScenario(body, rest, cleanUp);
  const { FERMATA_REPLAY: source } = process.env;
  if (source) return isReplayForThisCase(source) ? replay(body, source, rest) : runAsUsual();
  const wish = suiteWish();
  return wish ? searchCase(body, rest, wish, runAsUsual) : runAsUsual();
}
