import { counted } from "../../trace/index.js";
import type { Deviation } from "../model/deviation.js";

export interface Finding {
  /** Of the search. */
  seed: number;
  /** How many runs it took. */
  runs: number;
  /** As few as give the same error. Empty if the scenario fails with no help. */
  deviations: Deviation[];
  /** What went wrong in the app's words, then each deviation. */
  explanation: string[];
  /** For `runScenario`'s `replay` option, `FERMATA_REPLAY` or `fermata replay`. */
  replay: string;
  /** To paste at the start of the scenario as a regression test. */
  code: string;
  tracePath?: string;
}

/** What `explore` rejects with when a schedule fails the scenario. Its `cause` is the scenario's own error. */
export class RaceError extends Error implements Finding {
  override name = "RaceError";
  declare readonly cause: Error;
  declare readonly seed: number;
  declare readonly runs: number;
  declare readonly deviations: Deviation[];
  declare readonly explanation: string[];
  declare readonly replay: string;
  declare readonly code: string;
  declare readonly tracePath?: string;

  /** @internal */
  constructor(finding: Finding, cause: Error) {
    super(messageOf(finding, cause), { cause });
    // The message says it all, so a runner need not print them again.
    for (const [key, value] of Object.entries(finding)) Object.defineProperty(this, key, { value });
  }
}

/** What `explore` rejects with when no run failed but some were cut short. */
export class InconclusiveError extends Error {
  override name = "InconclusiveError";
}

function messageOf({ seed, runs, deviations, explanation, replay, code, tracePath }: Finding, cause: Error): string {
  const indented = (text: string): string => text.trimEnd().replace(/^(?=.)/gm, "  ");
  const found = `Found in run ${runs} with seed ${seed}`;
  const story =
    deviations.length === 0
      ? [`The scenario fails on the calm schedule, with no race:\n${indented(cause.message)}`, `${found}.`]
      : [
          `A schedule fails the scenario:\n${indented(cause.message)}`,
          `${found}, and shrunk to ${counted(deviations.length, "deviation")}:\n${indented(explanation.join("\n"))}`,
          `As a regression test:\n${indented(code)}`,
        ];
  return [...story, `To replay it:\n  FERMATA_REPLAY=${replay}`, ...(tracePath ? [`Trace: ${tracePath}`] : [])].join(
    "\n\n",
  );
}
