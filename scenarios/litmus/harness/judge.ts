import type { ProbeLine } from "../../../fixtures/probe/probe.js";
import { impossibleIn, totalOf, type Counts, type Litmus } from "./litmus.js";

export const LEAST_TRIALS = 30;
export const MOST_RUNS = 1_000;
/** An outcome is common if Holochain gave it in at least this share of its trials. */
const COMMON_SHARE = 0.1;

export interface Results {
  holochain: Counts;
  /** Fermata's, under the default schedule and under search. */
  ordinary: Counts;
  searched: Counts;
}

export const unreached = (holochain: Counts, searched: Counts): string[] =>
  Object.keys(holochain).filter((outcome) => !searched[outcome]);

/** Every way in which Fermata, or the test's own claims, depart from what Holochain did. */
export function faultsOf(litmus: Litmus, line: ProbeLine, { holochain, ordinary, searched }: Results): string[] {
  const trials = totalOf(holochain);
  const impossible = impossibleIn(litmus, line);
  const isExplained = (outcome: string): boolean =>
    outcome in holochain || (outcome in (litmus.rare ?? {}) && !(outcome in impossible));
  const isCommon = (outcome: string): boolean => holochain[outcome] >= COMMON_SHARE * trials;
  const reached = Object.keys({ ...ordinary, ...searched });
  return [
    ...(trials < LEAST_TRIALS ? [`it is recorded ${trials} times, and needs ${LEAST_TRIALS}`] : []),
    ...Object.keys(holochain).flatMap((one) => (one in impossible ? `Holochain gave the impossible "${one}"` : [])),
    ...unreached(holochain, searched).map((one) => `search does not reach "${one}"`),
    ...reached.flatMap((one) => (isExplained(one) ? [] : `only Fermata gives "${one}"`)),
    ...Object.keys(ordinary).flatMap((one) => (isCommon(one) ? [] : `an ordinary run gives the uncommon "${one}"`)),
  ];
}
