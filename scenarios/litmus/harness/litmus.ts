import type { ProbeLine, ProbeProperties } from "../../../fixtures/probe/probe.js";
import type { Role } from "./stage.js";
import type { Trial } from "./trial.js";

/** Outcomes, each with its reason from Holochain's source. */
export type Reasons = Record<string, string>;

/** A small racy program, whose result is one of a few named outcomes. */
export interface Program {
  /** Who is there, in sync with the others, when it starts. */
  cast: Role[];
  properties?: ProbeProperties;
  /** It leaves its network unfit for another trial, so each trial on Holochain gets a new one. */
  spoilsNetwork?: boolean;
  /** Fermata may give one of these only if Holochain has been seen to, or if it is also under `rare`. */
  outcomes: string[];
  /** What Holochain can do, though a record may lack it. */
  rare?: Reasons;
  /** What neither Holochain nor Fermata may ever do. */
  impossible?: Reasons;
  /** What is impossible on one line only. */
  impossibleOn?: Partial<Record<ProbeLine, Reasons>>;
  play(trial: Trial): Promise<string>;
}

export type Topic = Record<string, Program>;

export interface Litmus extends Program {
  topic: string;
  name: string;
}

/** How often each outcome came. */
export type Counts = Record<string, number>;

export const titleOf = ({ topic, name }: Litmus): string => `${topic}: ${name}`;

export const impossibleIn = (litmus: Litmus, line: ProbeLine): Reasons => ({
  ...litmus.impossible,
  ...litmus.impossibleOn?.[line],
});

export const namedOutcomes = (litmus: Litmus): string[] => [
  ...litmus.outcomes,
  ...Object.keys(litmus.impossible ?? {}),
];

/** Runs the program once. A result that it has not declared is a fault of the program. */
export async function outcomeOf(litmus: Litmus, trial: Trial): Promise<string> {
  const outcome = await litmus.play(trial);
  if (namedOutcomes(litmus).includes(outcome)) return outcome;
  throw new Error(`"${titleOf(litmus)}" gave "${outcome}", which is not one of its outcomes.`);
}

export function sum(...parts: Counts[]): Counts {
  const counts: Counts = {};
  for (const [outcome, count] of parts.flatMap(Object.entries)) counts[outcome] = (counts[outcome] ?? 0) + count;
  return counts;
}

export const totalOf = (counts: Counts): number => Object.values(counts).reduce((total, count) => total + count, 0);
