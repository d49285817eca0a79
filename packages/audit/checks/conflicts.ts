import { quoted } from "../../explore/index.js";
import { callFor } from "../inputs/make.js";
import { isOwnRefusal } from "../model/failures.js";
import { COUNT } from "../model/lore-keys.js";
import { ACTORS, SET_UP, type Step } from "../model/story.js";
import type { Suspicion } from "../model/suspicion.js";
import { acts, isOk, seenIn, type Call, type Deed, type Outcome } from "../stage/outcome.js";
import { touches } from "../stage/reads.js";
import { asPlayer, attempt, type Attempt } from "../trial/attempt.js";
import { entryTypeName, isApt, namedIn } from "../trial/names.js";
import { isDue, someOf, suspect, type Trial } from "../trial/trial.js";
import { asOf, isRuled, observed } from "./observe.js";

/** A write of another player's that works now, and that has read where a call is about to write. */
export interface Rival {
  outcome: Outcome;
  step: Step;
}

const MOST_OTHER_FUNCTIONS = 2;
const TIMES = 3;
const ADVICE =
  "A check of what others wrote cannot enforce a rule, so let one agent decide, or accept both writes and settle it when reading";

/** Made before the call is, a rival sees just what a player sees whom the call's writes have not reached. */
export async function rivalsOf(trial: Trial, first: Outcome): Promise<Rival[]> {
  const { subject, stage, lore, random } = trial;
  const { fn, player, input } = first.call;
  const others = random.shuffled(ACTORS.filter((name) => name !== player));
  const rivals: Rival[] = [];
  const enter = async (call: Call | undefined): Promise<boolean> => {
    const outcome = call && (await attempt(trial, call));
    const isRival =
      outcome && isOk(outcome) && acts(outcome) && touches(outcome.reads, first.writes) && isApt(trial, outcome);
    if (isRival) rivals.push({ outcome, step: stage.draft(outcome) });
    return isRival ?? false;
  };
  if (touches(first.reads, first.writes)) {
    for (const other of others) if (await enter(asPlayer(trial, first.call, other))) break;
  }
  const readers = subject.functions.filter(
    (one) =>
      lore.count(COUNT.acted(one)) > 0 &&
      first.writes.some(({ type, isPath }) => !isPath && lore.count(COUNT.reads(one, type)) > 0),
  );
  const named = namedIn(trial, input);
  const pairOf = (other: { key: string }): string => `rival ${fn.key} ${other.key}`;
  for (const other of someOf(
    random,
    named.length > 0 ? readers : [],
    MOST_OTHER_FUNCTIONS,
    (one) => 1 / (1 + lore.count(pairOf(one))) ** 2,
  )) {
    if (lore.add(pairOf(other)) > 12 && random.chance(0.8)) continue;
    for (const name of others)
      if (await enter(callFor({ trial, fn: other, player: name, focus: random.pick(named) }))) break;
  }
  return rivals;
}

/** Asks each rival again now that the call has been made. Gives one that does the same and is still not refused. */
export async function lookForConflicts(
  trial: Trial,
  { step: first }: Deed,
  rivals: Rival[],
): Promise<Call | undefined> {
  let unrefused: Call | undefined;
  for (const { outcome: blind, step } of rivals) {
    const seeing = await attempt(trial, blind.call);
    judgeConflict(trial, first, blind, seeing, [...trial.stage.story, { ...step, pauseMs: undefined }]);
    if (isOk(seeing) && blind.call.fn.name === first.fn.name) unrefused ??= blind.call;
  }
  return unrefused;
}

/** Asks a refused call again without the newest write of another's that it has read. */
export async function lookBehindRefusal(trial: Trial, seeing: Attempt): Promise<void> {
  const { stage } = trial;
  const { fn, player, input } = seeing.call;
  const steps = seenIn(seeing).map(({ fact }) => fact.step);
  const first = stage.story.find(({ id }) => id === Math.max(...steps));
  if (!first || first.player === player || !isOwnRefusal(seeing.error)) return;
  const needs = stage.known.slotsOf(input).map(({ source }) => ("step" in source ? source.step : SET_UP));
  if (needs.some((id) => id >= first.id) || !isDue(trial, `behind ${fn.key} ${first.fn.name} ${seeing.refusal}`, TIMES))
    return;
  const blind = await asOf(trial, seeing.call, first.id);
  if (!isOk(blind) || !isApt(trial, blind)) return;
  const story = stage.story.slice(0, stage.story.indexOf(first) + 1);
  judgeConflict(trial, first, blind, seeing, [...story, { ...stage.draft(blind), pauseMs: undefined }]);
}

/** The story ends with `first`, and then the call that is refused only if it sees that. */
function judgeConflict(trial: Trial, first: Step, blind: Outcome, seeing: Attempt, story: Step[]): void {
  const { fn } = blind.call;
  const relevant = trial.stage.records.all.filter((fact) => fact.step === first.id && touches(blind.reads, [fact]));
  // What has been deleted is not found, which is no rule that the app could have kept.
  if (!isOwnRefusal(seeing.error) || relevant.every(({ action }) => action.type === "Delete")) return;
  const series = [observed(blind, "whole"), observed(seeing, "synced")];
  if (!isRuled("conflict", series, { failures: [series[1].call] })) return;
  const isMutual = fn.name === first.fn.name && fn.zome === first.fn.zome;
  if (isMutual) trial.lore.add(COUNT.conflicts(fn));
  const title = isMutual
    ? `Two agents can both ${fn.name} before either sees the other, although the second is otherwise refused: ${quoted(seeing.error)}`
    : `${fn.name} succeeds before another's ${first.fn.name} has arrived, although it is refused afterwards: ${quoted(seeing.error)}`;
  const suspicion: Omit<Suspicion, "story"> = {
    id: `conflict:${fn.key}${isMutual ? "" : `:${first.fn.name}`}`,
    kind: "conflict",
    role: fn.role,
    zome: fn.zome,
    functions: [fn.name, first.fn.name],
    cause: seeing.refusal,
    entryType: entryTypeName(blind.writes.find(({ type }) => type.kind === "entry")?.type),
    readings: [{ severity: isMutual ? "defect" : "question", title, advice: ADVICE }],
    check: { type: "conflict", step: story.at(-1)!.id, earlier: { step: first.id } },
  };
  suspect(trial, suspicion, [], story);
}
