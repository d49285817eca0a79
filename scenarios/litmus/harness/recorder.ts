import type { ProbeLine } from "../../../fixtures/probe/probe.js";
import type { Scenario } from "../../../packages/index.js";
import { CONDITIONS, under, type Condition } from "./conditions.js";
import { impossibleIn, outcomeOf, titleOf, totalOf, type Litmus } from "./litmus.js";
import type { Records } from "./records.js";
import { conductorOf, Stage } from "./stage.js";
import { trialOn } from "./trial.js";

/** A program that fails this often under one condition is left for the next recording. */
const MOST_FAILURES = 3;

export interface RecorderOptions {
  line: ProbeLine;
  records: Records;
  /** How many trials each test's record is to hold under each condition. */
  trials: number;
  /** How many tests run side by side, each on a DHT of its own. */
  width: number;
  log(text: string): void;
}

/** Runs programs many times on one set of conductors, and adds their outcomes to the records. */
export class Recorder {
  /** Trials that failed, and so have no outcome, or that gave an impossible one. */
  faults = 0;
  #count = 0;
  /** Opening one costs more than ten trials, so a test keeps its own through all conditions. */
  readonly #stages = new Map<Litmus, Stage>();

  constructor(
    private readonly scenario: Scenario,
    private readonly options: RecorderOptions,
  ) {}

  async record(tests: Litmus[], conditions = CONDITIONS): Promise<void> {
    const due = tests.filter((litmus) => conditions.some((condition) => this.#isDue(litmus, condition)));
    while (due.length > 0) {
      const batch = due.splice(0, this.options.width);
      const pids = await this.#startConductors(batch);
      for (const condition of conditions)
        await under(condition, pids, () => Promise.all(batch.map((litmus) => this.#repeat(litmus, condition))));
      for (const litmus of batch) {
        await this.#close(litmus);
        this.options.log(`${titleOf(litmus)}: ${JSON.stringify(this.options.records.countsOf(litmus))}`);
      }
    }
  }

  /** One at a time, since a real keystore gives up if its start takes too long. Gives their process ids. */
  async #startConductors(tests: Litmus[]): Promise<number[]> {
    const pids = new Set<number | undefined>();
    for (const role of tests.flatMap(({ cast }) => cast)) pids.add((await conductorOf(this.scenario, role)).pid);
    return [...pids].filter((pid) => pid !== undefined);
  }

  #isDue(litmus: Litmus, condition: Condition): boolean {
    return totalOf(this.options.records.of(litmus)[condition] ?? {}) < this.options.trials;
  }

  async #repeat(litmus: Litmus, condition: Condition): Promise<void> {
    const { line, records } = this.options;
    for (let failures = 0; failures < MOST_FAILURES && this.#isDue(litmus, condition);) {
      try {
        const outcome = await outcomeOf(litmus, trialOn(await this.#settledStage(litmus), this.#count++));
        records.add(litmus, condition, outcome);
        if (outcome in impossibleIn(litmus, line)) this.#fault(`IMPOSSIBLE ${titleOf(litmus)}: ${outcome}`);
        if (!litmus.spoilsNetwork) continue;
      } catch (error) {
        failures++;
        this.#fault(`FAILED ${titleOf(litmus)}\n${error}`);
      }
      await this.#close(litmus);
    }
  }

  async #settledStage(litmus: Litmus): Promise<Stage> {
    const { scenario } = this;
    const open = this.#stages.get(litmus);
    const stage =
      open ?? new Stage(scenario, this.options.line, `${scenario.seed}.${this.#count++}`, litmus.properties);
    this.#stages.set(litmus, stage);
    await (open ? stage.settle() : stage.open(litmus.cast));
    return stage;
  }

  /** If this fails, a conductor is stuck, and the recording ends. */
  async #close(litmus: Litmus): Promise<void> {
    await this.#stages.get(litmus)?.close();
    this.#stages.delete(litmus);
  }

  #fault(text: string): void {
    this.faults++;
    this.options.log(text);
  }
}
