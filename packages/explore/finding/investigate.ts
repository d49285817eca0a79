import type { TraceOption } from "../../scenario/index.js";
import { printable, type EventLog } from "../../trace/index.js";
import { History } from "../history/history.js";
import { encodeReplay } from "../replay/format.js";
import type { TestId } from "../replay/shape.js";
import type { Run, Subject } from "../run/run.js";
import type { Failure } from "../search/search.js";
import { codeOf } from "../wording/code.js";
import { numbered } from "../wording/explain.js";
import { RecordWords } from "../wording/records.js";
import { verdictOf } from "./blame.js";
import { causesOf, type Causes } from "./causes.js";
import { checkedCode } from "./checked-code.js";
import { Inquiry } from "./inquiry.js";
import { RaceError } from "./race-error.js";
import { saveTrace } from "./save-trace.js";
import { shrink } from "./shrink.js";
import { firstLineOf } from "./signature.js";

const MOST_NOTICES = 4;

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
  const usual = new History(calm.log as EventLog);
  const causes = await causesOf(inquiry, failing, usual);
  const verdict = deviations.length > 0 ? await verdictOf(inquiry, failing, causes, usual) : undefined;
  const evidence = { history: causes.history, needed: causes.misses.map(({ op }) => op.record) };
  const explanation = [
    ...noticesOf(causes),
    ...numbered(deviations, evidence),
    ...(verdict ? [printable(verdict.sentence)] : []),
    ...(deviations.length === 0 && failure.seed !== facts.seed ? [bySeed(failure.seed, facts.seed)] : []),
  ];
  const finding = {
    seed: facts.seed,
    runs: facts.runs,
    deviations,
    explanation,
    blame: verdict?.blame,
    replay: replayOf(subject, failing, facts.test),
    code: await checkedCode(inquiry, failing),
    tracePath: await saveTrace(facts.trace, { calm, failing }, explanation),
    isRepeatable: true,
    isShrunk,
  };
  return new RaceError(finding, error);
}

function bySeed(failing: number, passing: number): string {
  return `It depends on keys, hashes or random numbers: it fails with those of seed ${failing}, and passes with those of seed ${passing}.`;
}

function noticesOf({ history, misses, herald }: Causes): string[] {
  const words = new RecordWords(history);
  const early =
    herald &&
    `the signal from ${herald.signal.from} reached ${herald.signal.node} before ${words.of(herald.miss.op.record)} that it names`;
  return [...(early ? [early] : []), ...words.ofMisses(misses).slice(-MOST_NOTICES)].map(printable);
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

function replayOf({ limits, schedule }: Subject, run: Run | Failure, test?: TestId): string {
  return encodeReplay({ code: [], ...run, limits, schedule, test, error: firstLineOf(run.error as Error) });
}
