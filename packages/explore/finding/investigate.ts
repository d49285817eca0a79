import type { TraceOption } from "../../scenario/index.js";
import { encodeReplay } from "../replay/format.js";
import type { TestId } from "../replay/shape.js";
import type { Run, Subject } from "../run/run.js";
import type { Failure } from "../search/search.js";
import { codeOf } from "../wording/code.js";
import { noticesOf, numbered } from "../wording/explain.js";
import { checkedCode } from "./checked-code.js";
import { Inquiry } from "./inquiry.js";
import { RaceError } from "./race-error.js";
import { saveTrace, traced } from "./save-trace.js";
import { shrink } from "./shrink.js";
import { firstLineOf } from "./signature.js";

export interface Circumstances {
  /** Of the search. */
  seed: number;
  runs: number;
  trace?: TraceOption;
  test?: TestId;
  hasTime(): boolean;
}

/** Turns a failing run into a finding: shrinks it, explains it, and checks the code that it prints by running it. */
export async function investigate(subject: Subject, failure: Failure, facts: Circumstances): Promise<RaceError> {
  const inquiry = new Inquiry(subject, failure, facts.hasTime);
  const first = await inquiry.follow(failure.deviations, true);
  if (!inquiry.failsAlike(first)) return unrepeatable(subject, failure, facts);
  const shrunk = await shrink(first, (plan) => inquiry.attempt(plan));
  const isShrunk = facts.hasTime();
  const failing = shrunk === first ? first : await inquiry.follow(shrunk.deviations, true);
  if (!inquiry.failsAlike(failing)) return unrepeatable(subject, failure, facts);

  const calm = await inquiry.follow([], true);
  const { deviations } = failing;
  const error = failing.error as Error;
  failing.log?.record(null, { type: "failure", message: String(error.message), site: error });
  const explanation = [
    ...noticesOf(traced(failing, "failing order"), traced(calm, "calm order")).slice(-2),
    ...numbered(deviations, failing.log),
  ];
  const finding = {
    seed: facts.seed,
    runs: facts.runs,
    deviations,
    explanation,
    replay: replayOf(subject, failing, facts.test),
    code: await checkedCode(inquiry, failing),
    tracePath: await saveTrace(facts.trace, { calm, failing }, explanation),
    isRepeatable: true,
    isShrunk,
  };
  return new RaceError(finding, error);
}

/** All that is known of the one run that failed. */
function unrepeatable(subject: Subject, failure: Failure, { seed, runs, test }: Circumstances): RaceError {
  const { deviations } = failure;
  const told = {
    explanation: numbered(deviations),
    code: codeOf(deviations),
    replay: replayOf(subject, failure, test),
  };
  return new RaceError({ seed, runs, deviations, ...told, isRepeatable: false, isShrunk: false }, failure.error);
}

function replayOf({ limits }: Subject, run: Run | Failure, test?: TestId): string {
  return encodeReplay({ code: [], ...run, limits, test, error: firstLineOf(run.error as Error) });
}
