import type { Conductor } from "../conductor.js";
import { ScenarioFaults } from "../faults/index.js";
import { syncRunning } from "../sync/sync-running.js";
import { Conditions, type Condition } from "./conditions.js";
import { Cues, type CueOptions } from "./cues.js";

/** The part of a `Scenario` that is said in advance: what to do at which moment, and what must hold. */
export abstract class ScriptedScenario extends ScenarioFaults {
  readonly #cues = new Cues(this.backend);
  readonly #conditions = new Conditions(this.backend);

  /** By its player's name. */
  conductor(name: string): Conductor {
    const found = this.conductors.find((conductor) => conductor.name === name);
    if (found) return found;
    throw new Error(
      `There is no conductor "${name}". The scenario has: ${this.conductors.map((one) => one.name).join(", ")}.`,
    );
  }

  /** Runs the action just before a call or a wait of the test: "alice send_message", "bob signal", "dhtSync #2". */
  before(moment: string, action: () => unknown, options?: CueOptions): void {
    this.#cues.add("before", moment, action, options);
  }

  /** Runs the action when that call or wait has ended, before the test hears of it. */
  after(moment: string, action: () => unknown, options?: CueOptions): void {
    this.#cues.add("after", moment, action, options);
  }

  /** Checked after every step of a simulation. It fails by throwing or by returning false. */
  invariant(name: string, check: Condition): void {
    this.#conditions.invariant(name, check);
  }

  /** Checked when the body of `runScenario` has ended, every fault is over and all players are in sync. */
  afterHealing(name: string, check: Condition): void {
    this.#conditions.afterHealing(name, check);
  }

  /** @internal */
  async perform(body: () => unknown): Promise<void> {
    try {
      await body();
      this.#cues.assertDone();
      if (!this.#conditions.hasFinalOnes) return;
      await this.settle();
      await this.#conditions.checkFinalOnes();
    } finally {
      this.#cues.stop();
      this.#conditions.stop();
    }
  }

  /** @internal Ends every fault, and waits until the running cells of each DNA are in sync. */
  async settle(): Promise<void> {
    if (this.backend.survey) await this.network.heal();
    await Promise.all(this.conductors.map((conductor) => conductor.startUp()));
    for (const conductor of this.conductors) {
      const paused = this.backend.survey ? (await conductor.node.control("status")).paused : [];
      for (const stage of paused) await conductor.node.control("stages.resume", stage);
    }
    await syncRunning(this.conductors);
  }
}
