import type { Conductor, Scenario } from "../../packages/index.js";

/** Starts a scenario's killed conductors again, and tells a failure that a kill explains from one of ours. */
export class Supervisor {
  readonly #revivals: Promise<void>[] = [];
  readonly #killCounts = new Map<Conductor, number>();

  constructor(private readonly scenario: Scenario) {}

  readonly onKill = (pid: number): void => {
    const conductor = this.scenario.conductors.find((candidate) => candidate.pid === pid);
    if (!conductor) return;
    const revival = this.#revive(conductor, pid);
    // The next step reports its failure. After the last step, it is cut short by the scenario's end.
    revival.catch(() => {});
    this.#revivals.push(revival);
  };

  /** Tries again if one of the scenario's own workers was killed meanwhile, and only then. */
  async step<Result>(work: () => Promise<Result>): Promise<Result> {
    for (;;) {
      let killsBefore = 0;
      while (killsBefore < this.#revivals.length) await this.#revivals[killsBefore++];
      try {
        return await work();
      } catch (error) {
        const isHang = /timed out|Timeout of/.test(String(error));
        if (isHang || this.#revivals.length === killsBefore) throw error;
      }
    }
  }

  async #revive(conductor: Conductor, pid: number): Promise<void> {
    const killCount = (this.#killCounts.get(conductor) ?? 0) + 1;
    this.#killCounts.set(conductor, killCount);
    await this.scenario.eventually(() => conductor.pid !== pid);
    await conductor.startUp().catch((error: unknown) => {
      if (this.#killCounts.get(conductor) === killCount) throw error;
    });
  }
}
