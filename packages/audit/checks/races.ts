import { quoted, refusalOf } from "../../explore/index.js";
import { hashToBytes, type Hash, type OpType } from "../../protocol/index.js";
import { leavesOf } from "../../shapes/index.js";
import { crashWords, isCrash, isRunaway } from "../model/failures.js";
import type { Severity } from "../model/report.js";
import { SET_UP } from "../model/story.js";
import type { Lateness, Reading, Suspicion } from "../model/suspicion.js";
import { hashIn } from "../model/values.js";
import { acts, isOk, seenIn, type Outcome } from "../stage/outcome.js";
import type { Fact } from "../stage/records.js";
import { entryTypeName, namedIn, withArticle } from "../trial/names.js";
import { isDue, suspect, type Trial } from "../trial/trial.js";
import { asOf, isRuled, lateOp, observed } from "./observe.js";

const TIMES = 3;
const MOST_OLDER_ANSWERS = 3;
const LEAVE_OUT = "The ops of a commit arrive one by one, in any order, so leave out what has not come yet";

/** One call that works, and the same with one op late. */
interface Race {
  trial: Trial;
  whole: Outcome;
  torn: Outcome;
  fact: Fact;
  late: Lateness;
}

/** Asks a call that works again without each op that it rests on. */
export async function lookForRaces(trial: Trial, whole: Outcome): Promise<void> {
  const { stage } = trial;
  const { fn, player, input } = whole.call;
  const named = namedIn(trial, input);
  const steps = stepsSeenBy(whole);
  for (const { fact, opType } of othersOps(whole)) {
    // Not to find the very record that it is asked for is no fault, unless the app has told the player of it.
    if (named.includes(fact) && !wasSignalled(trial, whole, fact)) continue;
    const isReplacing = stage.records.all.some(({ step, operation }) => step === fact.step && operation === "delete");
    const situation = [
      opType,
      named.includes(fact),
      isReplacing,
      Math.min(steps.length, 3),
      fact.step === steps.at(-1),
    ];
    if (!isDue(trial, `late ${fn.key} ${fact.type.key} ${fact.operation} ${situation}`, TIMES)) continue;
    const { twist, late } = lateOp(trial, player, fact, opType);
    const race = { trial, whole, fact, late, torn: await stage.rehearse(whole.call, twist) };
    if (isCrash(race.torn.error)) suspectPanic(race);
    else if (acts(whole) || race.torn.isCutShort) continue;
    else if (race.torn.error !== undefined) await suspectFailure(race, named);
    // Deletes undo what was added, so while some are on their way the answer may well be one of before.
    else if (fact.step === steps.at(-1) && fact.operation !== "delete") await suspectGoingBack(race, steps);
  }
}

/** Each op once, the newest first. */
export function othersOps(outcome: Outcome): { fact: Fact; opType: OpType }[] {
  const ops = seenIn(outcome).flatMap(({ fact, opType }) =>
    opType && fact.player !== outcome.call.player && fact.step !== SET_UP ? { fact, opType } : [],
  );
  return [...new Map(ops.map((op) => [`${op.fact.hash} ${op.opType}`, op])).values()].sort(
    (a, b) => b.fact.step - a.fact.step,
  );
}

function stepsSeenBy(outcome: Outcome): number[] {
  return [...new Set(seenIn(outcome).map(({ fact }) => fact.step))].sort((a, b) => a - b);
}

/** By the call that wrote it. A later signal with its hash may only repeat what that call's player typed in. */
function wasSignalled({ stage }: Trial, { call }: Outcome, { hash, step }: Fact): boolean {
  if (stage.story.find(({ id }) => id === step)?.effect !== "echoes") return false;
  const bytes = Buffer.from(hashToBytes(hash as Hash));
  return stage.history.signals.some(
    ({ node, from, payload }) => node === call.player && from === undefined && Buffer.from(payload).includes(bytes),
  );
}

function suspectPanic(race: Race): void {
  const { trial, whole, torn, late } = race;
  const isByJudges = isRuled("panic", [observed(torn, "torn"), observed(whole, "synced")]);
  if (!isByJudges && crashWords(torn.error) === "panics") return;
  const title = `${whole.call.fn.name} ${crashWords(torn.error)} while ${withArticle(late.words)} is on its way`;
  suspectLate(
    race,
    { severity: "defect", title, advice: LEAVE_OUT },
    { trap: trial.lore.uncovered(torn.ran), isRunaway: isRunaway(torn.error) },
  );
}

async function suspectFailure(race: Race, named: Fact[]): Promise<void> {
  const { trial, whole, torn, fact, late } = race;
  const { fn } = whole.call;
  const before = await asOf(trial, whole.call, fact.step);
  const refusalIn = ({ error }: Outcome): string => refusalOf({ zome: fn.zome, fn: fn.name, error });
  const series = [observed(before, "whole"), observed(torn, "torn"), observed(whole, "synced")];
  // It failed like this until the delete, so the delete only hides a record that the function could never read.
  if (fact.operation === "delete" && refusalIn(before) === refusalIn(torn)) return;
  const isOfSameCommit = !named.includes(fact) && named.some(({ step }) => step === fact.step);
  let severity: Severity = "defect";
  if (!isRuled("half-way", series) && !(isOfSameCommit && fact.type.kind === "entry")) {
    // Without the link there is nothing to answer with, as there was not before, and the function says so.
    if (fact.type.kind === "link" && refusalIn(before) === refusalIn(torn)) return;
    severity = "question";
  }
  const reading: Reading = named.includes(fact)
    ? {
        severity,
        title: `${fn.name} fails for ${withArticle(late.words)} that a signal has named and that is still on its way: ${quoted(torn.error)}`,
        advice:
          "A signal can overtake its record, so put what the client needs in the signal, or have the client ask again",
      }
    : {
        severity,
        title: `${fn.name} fails while ${withArticle(late.words)} is on its way: ${quoted(torn.error)}`,
        advice: LEAVE_OUT,
      };
  suspectLate(race, reading, { cause: `${refusalIn(torn)} ${fact.type.key}` });
}

function suspectLate(race: Race, reading: Reading, cause: Pick<Suspicion, "cause" | "trap" | "isRunaway">): void {
  const { trial, whole, torn, late } = race;
  const step = trial.stage.draft(whole);
  const check = { type: "late", step: step.id, late, isCrash: isCrash(torn.error) } as const;
  suspect(trial, { ...about(race, ""), ...cause, readings: [reading], check }, [step]);
}

async function suspectGoingBack(race: Race, steps: number[]): Promise<void> {
  const { trial, whole, torn, fact, late } = race;
  const { stage } = trial;
  const { call } = whole;
  const answerOf = (outcome: Outcome): string | undefined => observed(outcome, "whole").answer;
  if (answerOf(torn) === answerOf(whole)) return;
  const before = await asOf(trial, call, fact.step);
  if (!isOk(before) || answerOf(torn) === answerOf(before)) return;
  const needed = stage.known.slotsOf(call.input).map(({ source }) => ("step" in source ? source.step : SET_UP));
  const earlier = steps.filter((step) => step < fact.step && step > Math.max(SET_UP, ...needed));
  for (const since of earlier.slice(-MOST_OLDER_ANSWERS).reverse()) {
    const older = await asOf(trial, call, since);
    const series = [
      observed(older, "whole"),
      observed(before, "whole"),
      observed(torn, "torn"),
      observed(whole, "synced"),
    ];
    if (!isRuled("goes back", series)) continue;
    const [first, second, last] = [stage.draft(older), stage.draft(before), stage.draft(whole)];
    const story = stage.story.flatMap((step) => [
      ...(step.id === since ? [{ ...first, needs: [], pauseMs: undefined }] : []),
      ...(step.id === fact.step ? [{ ...second, pauseMs: undefined }] : []),
      step,
    ]);
    const writer = stage.story.find(({ id }) => id === fact.step)!.fn.name;
    // An answer that is only empty for a moment misleads less than an old value does.
    const isStale = leavesOf(torn.result).some(({ value }) => typeof value === "string" || hashIn(value));
    const reading: Reading = {
      severity: isStale ? "defect" : "question",
      title: `${call.fn.name} goes back to ${isStale ? "an older answer" : "its earlier, emptier answer"} while the writes of ${writer} arrive`,
      advice:
        "The ops of a commit arrive one by one, in any order, so keep the old answer readable until the new one is",
    };
    const check = {
      type: "goes back",
      step: last.id,
      older: { step: first.id },
      before: { step: second.id },
      late,
    } as const;
    const cause = `goes back ${call.fn.zome}/${writer}`;
    return suspect(trial, { ...about(race, ":goes-back"), cause, readings: [reading], check }, [], [...story, last]);
  }
}

function about({ trial, whole, fact }: Race, suffix: string): Omit<Suspicion, "readings" | "story" | "check"> {
  const { fn } = whole.call;
  const writer = trial.stage.story.find(({ id }) => id === fact.step)!.fn.name;
  return {
    id: `race:${fn.key}${suffix}`,
    kind: "race",
    role: fn.role,
    zome: fn.zome,
    entryType: entryTypeName(fact.type),
    functions: [fn.name, writer],
  };
}
