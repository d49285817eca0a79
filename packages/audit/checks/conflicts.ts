import { quoted } from "../../explore/index.js";
import { callFor } from "../inputs/make.js";
import { isOwnRefusal } from "../model/failures.js";
import { COUNT } from "../model/lore-keys.js";
import { ACTORS, type Step } from "../model/story.js";
import { acts, isOk, type Call, type Deed, type Outcome } from "../stage/outcome.js";
import { touches } from "../stage/reads.js";
import { asPlayer, attempt } from "../trial/attempt.js";
import { entryTypeName, isApt, namedIn } from "../trial/names.js";
import { someOf, suspect, type Trial } from "../trial/trial.js";
import { isRuled, observed } from "./observe.js";

/** A write of another player's that works now, and that has read where a call is about to write. */
export interface Rival {
  outcome: Outcome;
  step: Step;
}

const MOST_OTHER_FUNCTIONS = 2;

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

export async function lookForConflicts(trial: Trial, { step: first, facts }: Deed, rivals: Rival[]): Promise<void> {
  for (const { outcome: blind, step } of rivals) {
    const { fn } = blind.call;
    const seeing = await attempt(trial, blind.call);
    const relevant = facts.filter((fact) => touches(blind.reads, [fact]));
    // What has been deleted is not found, which is no rule that the app could have kept.
    if (!isOwnRefusal(seeing.error) || relevant.every(({ action }) => action.type === "Delete")) continue;
    const series = [observed(blind, "whole"), observed(seeing, "synced")];
    if (!isRuled("conflict", series, { failures: [series[1].call] })) continue;
    const isMutual = fn.name === first.fn.name && fn.zome === first.fn.zome;
    const title = isMutual
      ? `Two agents can both ${fn.name} before either sees the other, although the second is otherwise refused: ${quoted(seeing.error)}`
      : `${fn.name} succeeds before another's ${first.fn.name} has arrived, although it is refused afterwards: ${quoted(seeing.error)}`;
    const advice =
      "A check of what others wrote cannot enforce a rule, so let one agent decide, or accept both writes and settle it when reading";
    suspect(
      trial,
      {
        id: `conflict:${fn.key}${isMutual ? "" : `:${first.fn.name}`}`,
        kind: "conflict",
        role: fn.role,
        zome: fn.zome,
        functions: [fn.name, first.fn.name],
        cause: seeing.refusal,
        entryType: entryTypeName(blind.writes.find(({ type }) => type.kind === "entry")?.type),
        readings: [{ severity: isMutual ? "defect" : "question", title, advice }],
        check: { type: "conflict", step: step.id, earlier: { step: first.id } },
      },
      [{ ...step, pauseMs: undefined }],
    );
  }
}
