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

  constructor(
    private readonly scenario: Scenario,
    private readonly options: RecorderOptions,
  ) {}

  async record(tests: Litmus[], conditions = CONDITIONS): Promise<void> {
    for (const condition of conditions) {
      const due = tests.filter((litmus) => this.#isDue(litmus, condition));
      if (due.length === 0) continue;
      const pids = await this.#startConductors(due);
      const waiting = due.values();
      const work = async (): Promise<void> => {
        for (const litmus of waiting) await this.#repeat(litmus, condition);
      };
      await under(condition, pids, () => Promise.all(Array.from({ length: this.options.width }, work)));
    }
  }

  /** One at a time, since a real keystore gives up if its start takes too long. Gives their process ids. */
  async #startConductors(tests: Litmus[]): Promise<number[]> {
    for (const role of tests.flatMap(({ cast }) => cast)) await conductorOf(this.scenario, role);
    return this.scenario.conductors.flatMap(({ pid }) => pid ?? []);
  }

  #isDue(litmus: Litmus, condition: Condition): boolean {
    return totalOf(this.options.records.of(litmus)[condition] ?? {}) < this.options.trials;
  }

  async #repeat(litmus: Litmus, condition: Condition): Promise<void> {
    const { line, records, log } = this.options;
    for (let failures = 0; failures < MOST_FAILURES && this.#isDue(litmus, condition);) {
      const stage = new Stage(this.scenario, line, `${this.scenario.seed}.${this.#count++}`, litmus.properties);
      try {
        await stage.open(litmus.cast);
        await this.#playOn(stage, litmus, condition);
      } catch (error) {
        failures++;
        this.#fault(`FAILED ${titleOf(litmus)}\n${error}`);
      }
      await stage.close();
    }
    log(`${titleOf(litmus)}, ${condition}: ${JSON.stringify(records.of(litmus)[condition] ?? {})}`);
  }

  async #playOn(stage: Stage, litmus: Litmus, condition: Condition): Promise<void> {
    const { line, records } = this.options;
    for (;;) {
      const outcome = await outcomeOf(litmus, trialOn(stage, this.#count++));
      records.add(litmus, condition, outcome);
      if (outcome in impossibleIn(litmus, line)) this.#fault(`IMPOSSIBLE ${titleOf(litmus)}: ${outcome}`);
      if (litmus.spoilsNetwork || !this.#isDue(litmus, condition)) return;
      await stage.settle();
    }
  }

  #fault(text: string): void {
    this.faults++;
    this.options.log(text);
  }
}
