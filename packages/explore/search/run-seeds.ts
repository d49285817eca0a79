import { Random, seedNear } from "../../backends/index.js";
import type { Run } from "../run/run.js";

/** Runs whose numbers agree in this many leading bits share a seed: 4 seeds for each doubling of the search. */
const LEADING_BITS = 3;

/**
 * The seed of a search's run. Seeds vary so that ties between keys and hashes fall both ways. But runs with one seed
 * repeat most of each other's signatures, verdicts and zome calls, which are remembered, so neighbours share one.
 * A scenario that draws on its seed is another scenario under each, and gets a new one for every run.
 */
export function seedOfRun(number: number, calm: Pick<Run, "seed" | "drawsOnSeed">): number {
  const sharedBits = calm.drawsOnSeed ? 0 : Math.max(0, number.toString(2).length - LEADING_BITS);
  const first = number - (number % 2 ** sharedBits);
  return seedNear(calm.seed, new Random(calm.seed, `seed of run ${first}`));
}
