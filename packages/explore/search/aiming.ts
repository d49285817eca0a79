import { Random } from "../../backends/index.js";
import type { Deviation } from "../model/deviation.js";
import type { Aim } from "./aims.js";
import { withLuck } from "../strategies/luck.js";
import { PlanStrategy } from "../strategies/plan.js";
import { BRIEFLY_MS, type Strategy } from "../strategies/strategy.js";

/** Each aim is tried alone this many times, in every other run. From then on a run in four combines some. */
const PASSES = 2;

/** Deals the aims out over the runs of a search, so that what run k does depends only on the seed and k. */
export class Aiming {
  /** One of each kind, then another of each, and so on. */
  readonly #turns: Aim[] = [];

  constructor(
    kinds: Aim[][],
    private readonly seed: number,
  ) {
    const random = new Random(seed, "aims");
    const piles = random.shuffled(kinds).map((aims) => random.shuffled(aims));
    while (piles.some(({ length }) => length > 0)) this.#turns.push(...piles.flatMap((pile) => pile.splice(0, 1)));
  }

  /** Undefined for a run that is left to chance. */
  strategyFor(number: number): Strategy | undefined {
    const turns = this.#turns;
    const turn = (number - 1) / 2;
    const isAlone = turn < PASSES * turns.length;
    if (turns.length === 0 || number % (isAlone ? 2 : 4) !== 1) return undefined;
    const random = new Random(this.seed, `aim ${number}`);
    const aims = isAlone
      ? [turns[turn % turns.length]]
      : Array.from({ length: 1 + random.below(3) }, () => random.pick(turns));
    // Held for as long as it may be, data also misses the reads that only a miss brings about, such as retries.
    // An aim that lingers in one pass does not in the next.
    const lingers = isAlone ? ((turn % turns.length) + Math.floor(turn / turns.length)) % 2 === 0 : random.chance(0.5);
    const plan = aims.flat().map((deviation) => (lingers ? endless(deviation) : { ...deviation }));
    const strategy = new PlanStrategy(plan, lingers ? Infinity : BRIEFLY_MS);
    return isAlone ? strategy : withLuck(strategy, random);
  }
}

function endless({ until: _until, ...deviation }: Deviation): Deviation {
  return deviation;
}
