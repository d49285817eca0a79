import { ownWords } from "../../explore/index.js";
import { leavesOf } from "../../shapes/index.js";
import { mended } from "../inputs/make.js";
import { isCrash, isInValidation } from "../model/failures.js";
import { COUNT } from "../model/lore-keys.js";
import { acts, isOk, seenIn, type Call } from "../stage/outcome.js";
import type { Fact } from "../stage/records.js";
import { attempt, type Attempt } from "../trial/attempt.js";
import { isDue, type Trial } from "../trial/trial.js";
import { mayYetWrite } from "./choices.js";
import { keepLesson } from "./lessons.js";

/** How many changes are tried on a refused call. */
const CHANGES = { neverSucceeded: 16, otherwise: 3, brief: 1 };
const PAUSE_MS = 2 * 60 * 60 * 1000;
/** Another time alone makes a few blocks run that had not. */
const BLOCKS_OF_ANOTHER_WAY = 20;

/** Rehearses a call, and changes it for as long as that brings it further. Gives the attempt that got furthest. */
export async function persist(trial: Trial, call: Call, focus: Fact | undefined, isBrief: boolean): Promise<Attempt> {
  const { lore, stage } = trial;
  const { fn, player } = call;
  const isUnsolved = (): boolean => lore.count(COUNT.succeeded(fn)) === 0;
  let best = await attempt(trial, call);
  let left = isBrief ? CHANGES.brief : isUnsolved() ? CHANGES.neverSucceeded : CHANGES.otherwise;
  for (; best.error !== undefined && !isCrash(best.error) && left > 0; left--) {
    if (best.isNew && isUnsolved()) keepLesson(trial, fn, stage.draft(best), best.refusal!);
    const next = await attempt(trial, mended({ trial, fn, player, focus }, best.call, ownWords(best.error)));
    if (isFurther(trial, next, best)) best = next;
  }
  if (isBrief) return best;
  if (isOk(best) && mayYetWrite(trial, fn)) best = await asAuthors(trial, best);
  return best.uses.has("sys_time") ? afterWaiting(trial, best) : best;
}

/** A rarer refusal is likely to come from a later check. So does the same one, if it now names another value. */
function isFurther({ lore }: Trial, next: Attempt, best: Attempt): boolean {
  if (next.error === undefined || isCrash(next.error)) return next.error === undefined;
  const countOf = ({ call, refusal }: Attempt): number => lore.count(COUNT.refused(call.fn, refusal!));
  if (next.refusal !== best.refusal) return countOf(next) < countOf(best);
  const old = new Set(leavesOf(best.call.input).map(({ value }) => value));
  const fresh = leavesOf(next.call.input).flatMap(({ value }) =>
    typeof value === "string" && !old.has(value) ? value : [],
  );
  return (
    fresh.length > 0 &&
    ownWords(next.error) !== ownWords(best.error) &&
    !fresh.some((text) => next.error!.includes(text))
  );
}

/** A function that has found nothing to do may act on what is its caller's own. */
async function asAuthors(trial: Trial, idle: Attempt): Promise<Attempt> {
  for (const player of new Set(seenIn(idle).map(({ fact }) => fact.player))) {
    const outcome = player === idle.call.player ? idle : await attempt(trial, { ...idle.call, player });
    if (outcome.error === undefined && acts(outcome)) return outcome;
  }
  return idle;
}

/** Lets time pass if the function would then go another way, as it does after a deadline. */
async function afterWaiting(trial: Trial, now: Attempt): Promise<Attempt> {
  const { stage, lore, random } = trial;
  const { call } = now;
  if (isCrash(now.error) || (now.error === undefined && !isDue(trial, `later ${call.fn.key}`, 6))) return now;
  const later = await stage.rehearse(call, {
    answer: ({ name, answer }) => (name === "sys_time" ? (answer as number) + PAUSE_MS * 1000 : answer),
    skips: () => true,
  });
  // That rehearsal was not validated, so it says nothing about a refusal of the validator's.
  const isOtherWay =
    now.error === undefined ? lore.uncovered(later.ran).length > BLOCKS_OF_ANOTHER_WAY : !isInValidation(now.error);
  const isWorthIt = isCrash(later.error) || (later.error === undefined && isOtherWay);
  if (!isWorthIt || !random.chance(0.7)) return now;
  await stage.pause(PAUSE_MS);
  return attempt(trial, call);
}
