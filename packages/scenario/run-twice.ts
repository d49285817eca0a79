import { eventLines, firstDifference } from "../trace/index.js";
import { playScenario } from "./play.js";
import type { Scenario } from "./scenario.js";
import { logOf } from "./world/events.js";
import type { ScenarioOptions } from "./world/options.js";

class NondeterminismError extends Error {
  override name = "NondeterminismError";
}

const CONTEXT_EVENTS = 3;

/** Runs a scenario twice in the simulation with one seed, and fails with the first event in which the runs differ. */
export async function runTwice(
  body: (scenario: Scenario) => Promise<unknown>,
  options: ScenarioOptions = {},
): Promise<void> {
  const first = await recordedRun(body, options);
  const second = await recordedRun(body, { ...options, seed: first.seed });
  const difference = firstDifference(first.lines, second.lines);
  if (!difference) {
    const failure = first.failure ?? second.failure;
    if (failure) throw failure.error;
    return;
  }
  const { index } = difference;
  const before = first.lines.slice(Math.max(0, index - CONTEXT_EVENTS), index);
  const message = [
    `Two runs with seed ${first.seed} differ at event ${index + 1}.`,
    ...before.map((line) => `  both:   ${line.split("  {")[0]}`),
    `  first:  ${difference.first ?? "(the run had ended)"}`,
    `  second: ${difference.second ?? "(the run had ended)"}`,
    "Look there for Math.random or a real timer (see the option repeatable), or state left by the first run.",
  ];
  throw new NondeterminismError(message.join("\n"), { cause: (first.failure ?? second.failure)?.error });
}

interface RecordedRun {
  seed: number;
  lines: string[];
  failure?: { error: unknown };
}

async function recordedRun(
  body: (scenario: Scenario) => Promise<unknown>,
  options: ScenarioOptions,
): Promise<RecordedRun> {
  let scenario: Scenario | undefined;
  let failure: RecordedRun["failure"];
  try {
    await playScenario((given) => body((scenario = given)), { ...options, backend: "simulation", events: true });
  } catch (error) {
    if (!scenario) throw error;
    failure = { error };
  }
  const { backend } = scenario as Scenario;
  return { seed: backend.seed, lines: eventLines(await logOf(backend)), failure };
}
