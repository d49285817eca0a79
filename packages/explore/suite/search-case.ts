import { UnsupportedError } from "../../backends/index.js";
import { currentTest, onTapeFailure, realElapsedMs } from "../../platform/index.js";
import type { ScenarioOptions } from "../../scenario/index.js";
import { counted, printable } from "../../trace/index.js";
import { DefectError, type Defect } from "../behind/defect.js";
import { lookBehind, withSyncsKept } from "../behind/look-behind.js";
import { investigate, type Circumstances } from "../finding/investigate.js";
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

/** By cause. Only the first test of a process to meet a defect fails by it. */
const knownDefects = new Map<string, Defect>();
let hasWarned = false;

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
    await this.#start();
  }

  async #start(): Promise<void> {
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
    if (!this.#test || this.#test.isTimeoutUnknown) this.#warnOfUnknownTimeout();
    const [subject, budget] = [this.#subject, this.#budget];
    const { settings, share } = withSyncsKept(this.#settings);
    const { failure } = await search({ ...subject, calm }, settings, tally, () => budget.maySearch(share));
    const defects = await lookBehind(subject, this.#settings, {
      ...this.#facts,
      calm,
      tally,
      budget,
      known: knownDefects,
    });
    progress.clear();
    // This also leaves variables outside the function as an ordinary run does, for what the test checks afterwards.
    const last = this.#test?.hasEnded() ? calm : await this.#runCalmly();
    if (last.status !== "passed") return notSearched(obstacleOfState(last.error));
    await this.#conclude(tally, failure, defects);
  }

  async #conclude({ runs, distinct, inconclusive }: Tally, failure?: Failure, defects: Defect[] = []): Promise<void> {
    const { seed } = this.#settings;
    const hasTime = this.#budget.forShrinking();
    const race =
      failure &&
      (await investigate(this.#subject, failure, { ...this.#facts, seed, runs: failure.rank[0] + 1, hasTime }));
    const news = defects.filter(({ cause }) => !knownDefects.has(cause));
    for (const defect of news) knownDefects.set(defect.cause, defect);
    const reasons = [
      ...(this.#budget.isCutByRunner && !race ? [this.#timeAdvice()] : []),
      ...(inconclusive > 0 ? [`${counted(inconclusive, "run")} reached the step limit.`] : []),
    ];
    this.#report({
      status: race || defects.length > 0 ? "found" : "passed",
      runs,
      distinctSchedules: distinct,
      seed,
      reason: reasons.join(" ") || undefined,
      finding: race && findingReportOf(race),
      defects: defects.length > 0 ? defects : undefined,
    });
    if (news.length > 0) throw new DefectError(news, { seed, runs }, race);
    if (race) throw race;
  }

  get #facts(): Pick<Circumstances, "trace" | "test"> {
    return { trace: this.options.trace ?? {}, test: this.#case.id };
  }

  async #afterFailedStart(first: Run, forgetAssertions?: () => void): Promise<void> {
    this.#watch.noteFailure(first.error);
    const isLuckPossible = (): boolean => first.status === "failed" && !this.#watch.obstacle && this.#budget.mayRun();
    for (let other = 1; other <= OTHER_SEEDS && !this.#subject.schedule && isLuckPossible(); other++) {
      const { status } = await runOnce(this.#subject, CALM, first.seed + other);
      if (status !== "passed") continue;
      const tally = new Tally();
      tally.add(first);
      return this.#conclude(tally, { ...first, error: first.error as Error, rank: [0, 0] });
    }
    forgetAssertions?.();
    if (!this.#subject.schedule && isLuckPossible()) {
      this.#subject.schedule = "shuffled";
      return this.#start();
    }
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
