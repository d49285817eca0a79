import { StepLimitError, seededChooser, type Simulation } from "../../backends/index.js";
import { playScenario, type Point, type Scenario, type ScenarioOptions } from "../../scenario/index.js";
import type { EventLog } from "../../trace/index.js";
import type { Deviation } from "../model/deviation.js";
import type { Limits } from "../model/options.js";
import type { Census, Strategy } from "../strategies/strategy.js";
import { Director, type FaultBudgets } from "./director.js";
import { Fingerprint } from "./fingerprint.js";
import { catchingStrays, type TapeUse } from "./strays.js";

export type Body = (scenario: Scenario) => unknown;

/** A scenario with all that stays the same from run to run. */
export interface Subject {
  body: Body;
  limits: Limits;
  faultBudgets: FaultBudgets;
  scenarioOptions?: ScenarioOptions;
  /** In place of the calm schedule, for a test that needs the calls which it makes together to overlap. */
  schedule?: "shuffled";
  tape?: TapeUse;
  /** Actions that no hold applies to, each as `placeOnChain` gives it. */
  spared?: ReadonlySet<string>;
  /** Its logged run on the calm schedule with the search's seed, if that has been made already. */
  calm?: Run;
}

export interface Run {
  status: "passed" | "failed" | "inconclusive";
  error?: Error;
  seed: number;
  /** Whether the seed decided more than keys and secrets: the test's random numbers, say, or which messages were lost. */
  drawsOnSeed: boolean;
  deviations: Deviation[];
  points: Point[];
  /** For each point, how long the log was then. */
  marks: number[];
  census: Census;
  /** Equal for two runs that took the same steps in the same order. */
  fingerprint: number;
  /** The hash of every zome's code, in a run that is logged. */
  code: string[];
  steps: number;
  log?: EventLog;
}

/** One quiet run, whose failure is a result rather than an error. */
export function runOnce(subject: Subject, strategy: Strategy, seed: number, extra: ScenarioOptions = {}): Promise<Run> {
  const logLevel = process.env.FERMATA_LOG_LEVEL || process.env.TRYORAMA_LOG_LEVEL ? undefined : "silent";
  return direct(subject, strategy, seed, { logLevel, trace: "off", ...extra }, (run) =>
    catchingStrays(subject.tape, run),
  );
}

export async function direct(
  { body, limits, faultBudgets, scenarioOptions, schedule, spared }: Subject,
  strategy: Strategy,
  seed: number,
  extra: ScenarioOptions,
  around: (run: () => Promise<void>) => Promise<void> = (run) => run(),
): Promise<Run> {
  const fingerprint = new Fingerprint();
  let director: Director | undefined;
  let simulation: Simulation | undefined;
  let code: string[] = [];
  let firstWorld: Scenario["world"] | undefined;
  const chooser = seededChooser(seed, extra.schedule ?? schedule ?? "calm");
  const directed: Body = async (scenario) => {
    const world = (firstWorld = scenario.world);
    simulation = world.backend as Simulation;
    simulation.watchSteps({ before: ({ lane }) => fingerprint.add(lane) });
    director = new Director(scenario, strategy, limits, faultBudgets, spared);
    world.onClose(() => {
      director?.stop();
      code = simulation?.log ? codeOf(simulation) : [];
    });
    await body(scenario);
    if (!world.ending) await director.finish();
  };
  const options: ScenarioOptions = {
    repeatable: true,
    ...extra,
    ...scenarioOptions,
    ...(extra.events && { events: true }),
    backend: "simulation",
    seed,
    maxSteps: limits.maxSteps,
    hooks: { chooser },
  };
  let error: Error | undefined;
  await around(() => playScenario(directed, options)).catch((thrown: Error) => (error = thrown));
  if (!director) throw error;
  const status = error === undefined ? "passed" : error instanceof StepLimitError ? "inconclusive" : "failed";
  const { deviations, points, marks, census } = director;
  return {
    status,
    error,
    seed,
    drawsOnSeed: Boolean(chooser.hasDrawn() || firstWorld?.isSeedRead || simulation?.hasTestDrawn),
    deviations,
    points,
    marks,
    census,
    fingerprint: fingerprint.value,
    code,
    steps: simulation?.scheduler.steps ?? 0,
    log: simulation?.log,
  };
}

function codeOf({ nodes }: Simulation): string[] {
  const dnas = nodes.flatMap(({ conductor }) => conductor?.cells.all().map(({ zomes }) => zomes.def) ?? []);
  return [
    ...new Set(dnas.flatMap((dna) => [...dna.integrity, ...dna.coordinators].map(({ code }) => code.hash))),
  ].sort();
}
