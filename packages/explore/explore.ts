import { inspect } from "node:util";
import { counted } from "../trace/index.js";
import { DefectError } from "./behind/defect.js";
import { lookBehind, withSyncsKept } from "./behind/look-behind.js";
import { investigate } from "./finding/investigate.js";
import { InconclusiveError } from "./finding/race-error.js";
import { searchSettingsOf, whole, type ExploreOptions } from "./model/options.js";
import { loadBody, moduleUrl } from "./parallel/module.js";
import { searchInWorkers } from "./parallel/workers.js";
import { decodeReplay } from "./replay/format.js";
import { replay } from "./replay.js";
import { runOnce, type Body } from "./run/run.js";
import { Budget } from "./search/budget.js";
import { search } from "./search/search.js";
import { Progress, Tally } from "./search/tally.js";
import { CALM } from "./strategies/strategy.js";

/** What `explore` resolves to when no run has failed. */
export interface ExploreSummary {
  /** The seed that repeats this search. */
  seed: number;
  /** How many runs were made. */
  runs: number;
  /** How many different schedules those runs had. */
  distinctSchedules: number;
  /** An exhaustive search has tried every schedule up to its depth. */
  isComplete: boolean;
}

/**
 * Runs a scenario on the simulation under many schedules. Rejects with a `RaceError` that holds the smallest cause
 * of the first failure, or with an `InconclusiveError` if a run reached its step limit.
 * @param scenario The function, or a module that exports it by default (or by the name after a `#`).
 */
export async function explore(scenario: Body | string | URL, options: ExploreOptions = {}): Promise<ExploreSummary> {
  const settings = searchSettingsOf(options);
  const workers = whole("workers", options.workers ?? 1, 1);
  const url = typeof scenario === "string" || scenario instanceof URL ? moduleUrl(scenario) : undefined;
  if (url === undefined && typeof scenario !== "function")
    throw new TypeError(`explore takes a function or a module's path, not ${inspect(scenario)}.`);
  if (url === undefined && workers > 1)
    throw new TypeError(
      "A function cannot be sent to workers. Export it from a module, and give explore that module's path.",
    );
  const body = url === undefined ? (scenario as Body) : await loadBody(url);
  const { seed } = settings;
  const { FERMATA_REPLAY: source } = process.env;
  // One that names a test is for that test's `runScenario`.
  if (source && !decodeReplay(source).test) {
    await replay(body, source, options.scenario);
    return { seed, runs: 1, distinctSchedules: 1, isComplete: false };
  }

  const subject = {
    body,
    limits: settings,
    faultBudgets: settings.faults,
    scenarioOptions: options.scenario,
    tape: { test: options.t },
  };
  const budget = new Budget(settings.timeMs);
  const progress = new Progress(options.progress ?? true);
  const tally: Tally = new Tally(() => progress.update(() => String(tally)));
  const { trace, scenario: scenarioOptions } = options;
  const calm = settings.syncs === "skip" ? await runOnce(subject, CALM, seed, { events: true }) : undefined;
  const kept = withSyncsKept(settings).settings;
  const { failure, isComplete } =
    url !== undefined && workers > 1
      ? await searchInWorkers({ url, settings: kept, scenarioOptions }, workers, tally)
      : await search({ ...subject, calm }, kept, tally);
  const runs = settings.strategy === "exhaustive" ? tally.runs : (failure?.rank[0] ?? 0) + 1;
  const defects = calm ? await lookBehind(subject, settings, { calm, tally, budget, trace }) : [];

  const coverage =
    isComplete && tally.inconclusive === 0
      ? `; that is every schedule with up to ${counted(settings.depth, "deviation")}`
      : "";
  const outcome = failure
    ? "a failure after"
    : defects.length > 0
      ? `${counted(defects.length, "defect")} in`
      : "no failure in";
  progress.finish(`${outcome} ${tally} (${settings.strategy}, seed ${seed})${coverage}`);
  const race = failure && (await investigate(subject, failure, { seed, runs, trace, hasTime: budget.forShrinking() }));
  if (defects.length > 0) throw new DefectError(defects, { seed, runs: tally.runs }, race);
  if (race) throw race;
  if (tally.inconclusive > 0) {
    throw new InconclusiveError(
      `No run failed, but ${tally.inconclusive} of ${tally.runs} reached the limit of ${settings.maxSteps} steps (seed ${seed}). ` +
        "Raise `maxSteps`, or look for a loop that never ends.",
    );
  }
  return { seed, runs: tally.runs, distinctSchedules: tally.distinct, isComplete };
}
