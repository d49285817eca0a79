import { counted } from "../../trace/index.js";
import type { Deviation } from "../model/deviation.js";

/** What a search knows of a failure. */
export interface Finding {
  /** The seed that repeats the search. */
  seed: number;
  /** How many runs it took. */
  runs: number;
  /** As few as give the same error. Empty if the scenario fails with no help. */
  deviations: Deviation[];
  /** What went wrong in the app's words, then each deviation, then whose fault it is. */
  explanation: string[];
  /** "test" if it merely lacks a sync. Absent where the run does not show which is at fault. */
  blame?: "test" | "app";
  /** For `runScenario`'s `replay` option, `FERMATA_REPLAY` or `fermata replay`. */
  replay: string;
  /** To paste at the start of the scenario as a regression test. */
  code: string;
  /** Where the trace was written, if one was. */
  tracePath?: string;
  /** False if the run did not fail alike when it was made again. Its deviations are then all that it had. */
  isRepeatable: boolean;
  /** False if it was not shrunk to the end, for want of time or because it does not repeat. */
  isShrunk: boolean;
}

/** What `explore` rejects with when a schedule fails the scenario. Its `cause` is the scenario's own error. */
export class RaceError extends Error implements Finding {
  override name = "RaceError";
  /** The error with which the scenario failed. */
  declare readonly cause: Error;
  /** The seed that repeats the search. */
  declare readonly seed: number;
  /** How many runs it took to find the failure. */
  declare readonly runs: number;
  /** The fewest departures from the calm schedule that give the same error. */
  declare readonly deviations: Deviation[];
  /** What went wrong in the app's words, then each deviation, then whose fault it is. */
  declare readonly explanation: string[];
  /**
   * "test" if the test merely lacks a sync, and "app" if a sync would hide a fault. Absent if the runs do not show
   * which.
   */
  declare readonly blame?: "test" | "app";
  /** The failing schedule, for `runScenario`'s option `replay`, `FERMATA_REPLAY` or `fermata replay`. */
  declare readonly replay: string;
  /** Code to paste at the start of the scenario, which makes it a regression test. */
  declare readonly code: string;
  /** Where the trace of the calm and the failing order was written, if one was. */
  declare readonly tracePath?: string;
  /** False if the run did not fail in the same way when it was made again. */
  declare readonly isRepeatable: boolean;
  /** False if shrinking did not finish, for want of time or because the failure does not repeat. */
  declare readonly isShrunk: boolean;

  /** @internal */
  declare readonly finding: Finding;

  /** @internal */
  constructor(finding: Finding, cause: Error, message = messageOf(finding, cause)) {
    super(message, { cause });
    // The message says it all, so a runner need not print them again.
    for (const [key, value] of Object.entries({ ...finding, finding })) Object.defineProperty(this, key, { value });
  }
}

/** What `explore` rejects with when no run failed but some were cut short. */
export class InconclusiveError extends Error {
  override name = "InconclusiveError";
}

const UNREPEATABLE =
  "It did not fail alike when it was made again with the same seed and schedule. The scenario must depend on " +
  "something outside the simulation, such as a file, a socket, or a variable that an earlier run changed.";

function messageOf(finding: Finding, cause: Error): string {
  const { replay, tracePath } = finding;
  const ending = [`To replay it:\n  FERMATA_REPLAY=${replay}`, ...(tracePath ? [`Trace: ${tracePath}`] : [])];
  return [...storyOf(finding, indented(String(cause.message))), ...ending].join("\n\n");
}

function storyOf(
  { seed, runs, deviations, explanation, code, isRepeatable, isShrunk }: Finding,
  error: string,
): string[] {
  const found = `Found in run ${runs} with seed ${seed}`;
  const count = counted(deviations.length, "deviation");
  const told = `${explanation.length > 0 ? ":\n" : "."}${indented(explanation.join("\n"))}`;
  if (!isRepeatable) return [`A run failed:\n${error}`, UNREPEATABLE, `${found}, with ${count}${told}`];
  if (deviations.length === 0)
    return [`The scenario fails on the calm schedule, with no race:\n${error}`, `${found}${told}`];
  return [
    `A schedule fails the scenario:\n${error}`,
    `${found}, and shrunk to ${count}${isShrunk ? "" : " when time ran out"}${told}`,
    `As a regression test:\n${indented(code)}`,
  ];
}

export function indented(text: string): string {
  return text.trimEnd().replace(/^(?=.)/gm, "  ");
}
