import type { Random } from "../../backends/index.js";
import { isFault, type Departure, type FaultType } from "../model/deviation.js";
import type { Census, Opportunity } from "./strategy.js";

/** Spreads a run's budget of faults over the scenario. Each kind is on in only some runs, so that none hides the rest. */
export class FaultDice {
  readonly #chances = new Map<FaultType, number>();

  constructor(
    private readonly random: Random,
    budgets: Record<FaultType, number>,
    census: Census,
  ) {
    for (const [type, budget] of Object.entries(budgets) as [FaultType, number][]) {
      const isOn = budget > 0 && random.below(4) > 0;
      this.#chances.set(type, isOn ? Math.min(0.5, (1.5 * budget) / Math.max(1, census.faults[type])) : 0);
    }
  }

  /** Null if the opportunity is not for a fault. */
  roll({ options }: Opportunity): Departure | undefined | null {
    const [first] = options;
    if (!isFault(first)) return null;
    return this.random.chance(this.#chances.get(first.type) ?? 0)
      ? options[this.random.below(options.length)]
      : undefined;
  }
}
