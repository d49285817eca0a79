import { UnsupportedError } from "../../backends/index.js";
import { currentTest, onTapeFailure, realElapsedMs } from "../../platform/index.js";
import type { ScenarioOptions } from "../../scenario/index.js";
import { counted, printable } from "../../trace/index.js";
import { investigate } from "../finding/investigate.js";
import { searchSettingsOf, type SearchSettings } from "../model/options.js";
import { runOnce, type Body, type Run, type Subject } from "../run/run.js";
import { Budget } from "../search/budget.js";
import { search, type Failure } from "../search/search.js";
import { Progress, Tally } from "../search/tally.js";
import { CALM } from "../strategies/strategy.js";
import { beginCase } from "./case.js";
import { enclosingWatch, obstacleInOptions, obstacleOfFailure, obstacleOfState, ObstacleWatch } from "./obstacles.js";
import { findingReportOf, reporterFor } from "./report.js";
import type { Wish } from "./wish.js";

/** A first run that fails is tried with this many other seeds, to tell bad luck from what the simulation cannot do. */
const OTHER_SEEDS = 3;
/** A test was not written with a step limit in mind, so its runs may take this many times the steps of its first. */
const STEPS_FACTOR = 10;
const FIRST_RUN_STEPS = 5_000_000;

/** Searches one `runScenario` of a suite. One that cannot be searched has the result of a single run, as without search. */
export async function searchCase(
  body: Body,
  options: ScenarioOptions,
  wish: Wish,
  runAsUsual: () => Promise<void>,
): Promise<void> {
  const outer = enclosingWatch();
  if (outer) {
    outer.obstacle ??= "It runs another scenario inside its own.";
    throw new UnsupportedError("simulation", "search a scenario within a scenario", "processes");
  }
  await new CaseSearch(body, options, wish, runAsUsual).run();
}

class CaseSearch {
  readonly #case = beginCase();
  readonly #test = currentTest();
  readonly #report = reporterFor(this.#case);
  readonly #watch = new ObstacleWatch();
  readonly #settings: SearchSettings;
  readonly #subject: Subject;
  readonly #budget: Budget;

  constructor(
    body: Body,
    private readonly options: ScenarioOptions,
    wish: Wish,
    private readonly runAsUsual: () => Promise<void>,
  ) {
    const { trace: _trace, schedule: _schedule, ...scenarioOptions } = options;
    const settings = (this.#settings = searchSettingsOf({ ...wish, seed: options.seed, maxSteps: options.maxSteps }));
    const checked: Body = async (scenario) => {
      await Promise.resolve(body(scenario)).finally(() => {
        const failure = this.#test?.takeSoftFailure?.();
        if (failure) throw failure;
      });
    };
    this.#subject = {
      body: this.#watch.around(checked),
      limits: settings,
      faultBudgets: settings.faults,
      scenarioOptions,
      tape: { keep: () => {} },
    };
    this.#budget = new Budget(settings.timeMs, this.#test);
  }

  async run(): Promise<void> {
    const obstacle = obstacleInOptions(this.options);
    if (obstacle) return this.#leaveUnsearched(obstacle);
    this.#report({ status: "unfinished", runs: 0 });
    // The first run is the one whose assertions the runner counts.
    const forTape: (() => void)[] = [];
    const forgetAssertions = this.#test?.markAssertions?.();
    const limits = { ...this.#settings, maxSteps: this.options.maxSteps ?? FIRST_RUN_STEPS };
    const first = await this.#runCalmly({ limits, tape: { keep: (deliver) => forTape.push(deliver) } });
    if (first.status !== "passed") return this.#afterFailedStart(first, forgetAssertions);

    const restoreAssertions = this.#test?.markAssertions?.();
    this.#settings.maxSteps = this.options.maxSteps ?? Math.max(this.#settings.maxSteps, first.steps * STEPS_FACTOR);
    await this.#search().finally(restoreAssertions);
    for (const deliver of forTape) deliver();
  }

  async #search(): Promise<void> {
    const notSearched = (reason: string): void => this.#report({ status: "not searched", runs: 1, reason });
    if (this.#watch.obstacle) return notSearched(this.#watch.obstacle);
    if (!this.#budget.mayRun()) return notSearched(this.#timeAdvice());
    const calm = await this.#runCalmly();
    if (calm.status !== "passed") return notSearched(obstacleOfState(calm.error));

    const progress = new Progress(true, `explore: ${printable(this.#case.name)}`);
    const tally: Tally = new Tally(() => progress.update(() => String(tally)));
    if (!this.#test) this.#warnOfUnknownTimeout();
    const { failure } = await search({ ...this.#subject, calm }, this.#settings, tally, () => this.#budget.maySearch());
    progress.clear();
    // This also leaves variables outside the function as an ordinary run does, for what the test checks afterwards.
    const last = this.#test?.hasEnded() ? calm : await this.#runCalmly();
    if (last.status !== "passed") return notSearched(obstacleOfState(last.error));
    if (failure) return this.#fail(failure, tally.runs);

    const reasons = [
      ...(this.#budget.isCutByRunner ? [this.#timeAdvice()] : []),
      ...(tally.inconclusive > 0 ? [`${counted(tally.inconclusive, "run")} reached the step limit.`] : []),
    ];
    const { seed } = this.#settings;
    const reason = reasons.join(" ") || undefined;
    this.#report({ status: "passed", runs: tally.runs, distinctSchedules: tally.distinct, seed, reason });
  }

  async #afterFailedStart(first: Run, forgetAssertions?: () => void): Promise<void> {
    this.#watch.noteFailure(first.error);
    const isLuckPossible = (): boolean => first.status === "failed" && !this.#watch.obstacle && this.#budget.mayRun();
    for (let other = 1; other <= OTHER_SEEDS && isLuckPossible(); other++) {
      const { status } = await runOnce(this.#subject, CALM, first.seed + other);
      if (status === "passed") return this.#fail({ ...first, error: first.error as Error, rank: [0, 0] }, 1);
    }
    forgetAssertions?.();
    await this.#leaveUnsearched(this.#watch.obstacle ?? obstacleOfFailure(first.error), first);
  }

  /** @param failed Its run on the simulation, if it has had one. */
  async #leaveUnsearched(reason: string, failed?: Run): Promise<void> {
    // Tape's assertions fail without throwing.
    let hasFailed = false;
    const stopListening = onTapeFailure(() => (hasFailed = true));
    try {
      await this.runAsUsual();
    } catch (error) {
      hasFailed = true;
      throw error;
    } finally {
      stopListening();
      const isBroken = hasFailed && failed && !this.#watch.obstacle;
      this.#report(isBroken ? { status: "failed", runs: 1 } : { status: "not searched", runs: 1, reason });
    }
  }

  async #fail(failure: Failure, runs: number): Promise<never> {
    const { seed } = this.#settings;
    const facts = { seed, runs, trace: this.options.trace ?? {}, test: this.#case.id };
    const error = await investigate(this.#subject, failure, { ...facts, hasTime: this.#budget.forShrinking() });
    this.#report({ status: "found", runs, seed, finding: findingReportOf(error) });
    throw error;
  }

  async #runCalmly(changes: Partial<Subject> = {}): Promise<Run> {
    const startMs = realElapsedMs();
    const run = await runOnce({ ...this.#subject, ...changes }, CALM, this.#settings.seed, { events: true });
    // The first run also loads the client and compiles the app, and takes several times as long as any other.
    this.#budget.runMs = (realElapsedMs() - startMs) / (changes.limits ? 4 : 1);
    return run;
  }

  #timeAdvice(): string {
    const cause = this.#test?.hasEnded()
      ? "The runner ended the test"
      : "The test's time-out left no time for more runs";
    return `${cause}. Raise ${this.#test?.timeoutSetting}.`;
  }

  #warnOfUnknownTimeout(): void {
    const { runs, timeMs } = this.#settings;
    const seconds = Math.ceil(Math.min(timeMs, runs * this.#budget.runMs) / 1000);
    if (hasWarned) return;
    hasWarned = true;
    process.stderr.write(
      `explore: the time-out of ${printable(this.#case.name)} is not known, and its search takes about ${seconds} s. ` +
        "If the runner stops it, raise the runner's time-out, or give FERMATA_EXPLORE a shorter time.\n",
    );
  }
}

let hasWarned = false;
