import type { ProbeLine } from "../../../fixtures/probe/probe.js";
import { isKnownToDiffer } from "../known-differences.js";
import { impossibleIn, totalOf, type Counts, type Litmus } from "./litmus.js";

export const LEAST_TRIALS = 30;
export const MOST_RUNS = 1_000;
export const ORDINARY_RUNS = 2;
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
  const impossible = impossibleIn(litmus, line);
  // A short record says nothing of what is rare or common, so there the test's own list of outcomes stands in.
  const isShort = totalOf(holochain) < LEAST_TRIALS;
  const allowed = isShort ? litmus.outcomes : Object.keys(litmus.rare ?? {});
  const isExplained = (one: string): boolean => one in holochain || (allowed.includes(one) && !(one in impossible));
  const reached = Object.keys({ ...ordinary, ...searched });
  return [
    ...Object.keys(holochain).flatMap((one) => (one in impossible ? `Holochain gave the impossible "${one}"` : [])),
    ...unreached(holochain, searched).map((one) => `search does not reach "${one}"`),
    ...reached.flatMap((one) => (isExplained(one) ? [] : `only Fermata gives "${one}"`)),
    ...(isShort ? [] : ordinaryFaults(holochain, ordinary, isKnownToDiffer(litmus, line))),
  ];
}

function ordinaryFaults(holochain: Counts, ordinary: Counts, isKnown: boolean): string[] {
  const uncommon = Object.keys(ordinary).filter((one) => (holochain[one] ?? 0) < COMMON_SHARE * totalOf(holochain));
  if (!isKnown) return uncommon.map((one) => `an ordinary run gives the uncommon "${one}"`);
  return uncommon.length > 0 ? [] : ["it is listed as a known difference, but an ordinary run gives a common outcome"];
}
