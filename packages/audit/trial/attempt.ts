import { ownWords, refusalOf } from "../../explore/index.js";
import { entryHashOf } from "../../protocol/index.js";
import { isBytes, leavesOf, placesIn, withValueAt } from "../../shapes/index.js";
import { isCrash, isRunaway } from "../model/failures.js";
import { COUNT, SHELF } from "../model/lore-keys.js";
import { hasOddValue, type Name, type Step } from "../model/story.js";
import type { Fn } from "../model/subject.js";
import { digestOf, hashIn, inFormOf, LARGE, MARKER } from "../model/values.js";
import { acts, isOk, seenIn, type Call, type Outcome } from "../stage/outcome.js";
import type { Fact } from "../stage/records.js";
import { noteConstants } from "./constants.js";
import { suspectCrash } from "./crashes.js";
import { rehearseLeniently } from "./leniency.js";
import { asksForOther, isApt, namedIn } from "./names.js";
import type { Trial } from "./trial.js";

export interface Attempt extends Outcome {
  /** It ran code, or ended in a way, that no call had before. */
  isNew: boolean;
  /** Equal for two calls that the same check refuses. */
  refusal?: string;
}

const MOST_EXAMPLES = 32;
const MAX_TEXT_LENGTH = 200;

/** Rehearses an honest call, and learns from it. */
export async function attempt(trial: Trial, call: Call): Promise<Attempt> {
  return learnFrom(trial, await rehearseLeniently(trial, call));
}

export function learnFrom(trial: Trial, outcome: Outcome, step?: Step): Attempt {
  const { lore } = trial;
  const { call, error, ran } = outcome;
  const { fn, player, input, oddities } = call;
  if (outcome.isCutShort) lore.add(COUNT.calledOut(fn));
  else lore.add(COUNT.calls(fn));
  const refusal = error === undefined ? undefined : refusalIn(outcome);
  if (refusal !== undefined && lore.all(SHELF.refusals(fn)).length < MOST_EXAMPLES)
    lore.keep(SHELF.refusals(fn), refusal, { key: refusal, words: isCrash(error) ? "" : ownWords(error) });
  const ending = refusal !== undefined ? COUNT.refused(fn, refusal) : isOk(outcome) && COUNT.succeeded(fn);
  const isFirstEnding = ending !== false && lore.add(ending) === 0;
  if (isCrash(error)) {
    if (isRunaway(error)) lore.add(COUNT.ranAway(fn));
    suspectCrash(trial, outcome, step);
    return { ...outcome, refusal, isNew: false };
  }

  const isNew = lore.cover(ran) || isFirstEnding;
  if (error === undefined && acts(outcome)) lore.add(COUNT.acted(fn));
  if (isOk(outcome) && (outcome.writes.length > 0 || acts(outcome))) lore.add(COUNT.wrote(fn));
  noteReads(trial, outcome);
  if (isOk(outcome) && outcome.writes.length > 0) noteTexts(trial, call);
  if (isOk(outcome) && isApt(trial, outcome))
    for (const fact of outcome.writes) noteWrite(trial, fn, fact, outcome.writes);
  if (isNew) {
    noteConstants(trial, fn, ran);
    const isRoom = lore.all(SHELF.examples(fn)).length < MOST_EXAMPLES || (isFirstEnding && refusal === undefined);
    if (isRoom) lore.keep(SHELF.examples(fn), refusal ?? digestOf(input), { player, input, oddities, refusal });
  }
  return { ...outcome, refusal, isNew };
}

/** The same call as another player would make it, with the keys of the two exchanged. */
export function asPlayer({ stage }: Trial, call: Call, player: Name): Call {
  const input = leavesOf(call.input).reduce((whole, { value, path }) => {
    const named = stage.records.agentAt(hashIn(value));
    const other = named === call.player ? player : named === player ? call.player : undefined;
    return other ? withValueAt(whole, path, inFormOf(stage.key(other), value)) : whole;
  }, call.input);
  return { ...call, player, input };
}

/** A message may repeat the input. */
function refusalIn({ call: { fn, input }, error = "" }: Outcome): string {
  const texts = leavesOf(input).flatMap(({ value }) => (typeof value === "string" && value.length > 3 ? value : []));
  const [line] = error.split("\n", 1);
  const bare = texts.reduce((text, given) => text.replaceAll(given, ""), line);
  return refusalOf({ zome: fn.zome, fn: fn.name, error: bare.replace(/Wasm runtime error.*?RuntimeError: /, "") });
}

function noteReads(trial: Trial, outcome: Outcome): void {
  const { lore, stage } = trial;
  const { fn, input } = outcome.call;
  // A function reads whatever it is given, which says nothing of what the app reads.
  const strays = namedIn(trial, input).filter(({ type }) => asksForOther(trial, fn.name, type));
  for (const { fn: how, types } of outcome.reads) {
    for (const type of new Set(types)) {
      lore.add(COUNT.reads(fn, type));
      if (strays.some((stray) => stray.type === type)) continue;
      if (how === "get" || how === "get_details" || how.includes("links")) lore.add(COUNT.notices(type, "delete"));
      if (how === "get_details") lore.add(COUNT.notices(type, "update"));
      if (how !== "query") lore.add(COUNT.notices(type, "create"));
    }
  }
  const ledSomewhere = outcome.error === undefined && (acts(outcome) || seenIn(outcome).length > 0);
  for (const { value, field } of placesIn(fn.input, input).filter(({ shape }) => shape.kind !== "option")) {
    const type = stage.records.get(hashIn(value))?.type;
    if (type) lore.add(COUNT.given(fn, field, type));
    if (type && ledSomewhere) lore.add(COUNT.fitted(fn, field, type));
  }
}

/** A field that takes only certain texts, such as the names of roles, likely takes the same ones in another function. */
function noteTexts({ lore }: Trial, { input, oddities }: Call): void {
  for (const { value, path } of hasOddValue({ oddities }) ? [] : leavesOf(input)) {
    const field = path.findLast((step) => typeof step === "string");
    if (typeof value !== "string" || field === undefined || value.length > MAX_TEXT_LENGTH || hashIn(value)) continue;
    if (MARKER.test(value)) lore.add(COUNT.takesAnyText(field));
    else if (lore.count(COUNT.takesAnyText(field)) === 0) lore.keep(SHELF.texts(field), value, value);
  }
}

/** What the coordinators do write is no forgery. */
export function noteWrite({ lore, stage }: Trial, writer: Fn, fact: Fact, together: Fact[]): void {
  const { type, operation, original, player, content } = fact;
  lore.keep(SHELF.writers(type.key), writer.name, writer.name);
  if (operation === "create") lore.add(COUNT.creates(writer, type));
  if (original && original.player !== player) lore.add(COUNT.changesOthers(type, operation));
  else lore.keep(SHELF.permissions(operation, "author"), type.key, { verdict: "allowed" });
  const endOf = (hash: string): string => {
    const named =
      stage.records.get(hash) ?? together.find((one) => one.hash === hash || entryHashOf(one.action) === hash);
    return stage.records.agentAt(hash) ? "agent" : (named?.type.name ?? "anchor");
  };
  if (fact.action.type === "CreateLink") {
    const joins = `${endOf(fact.action.base)} → ${endOf(fact.action.target)}`;
    // Calls that were made are more typical than those that were only tried.
    lore.keep(SHELF.joins, type.key, joins, 2 * Number(fact.isPath) + Number(Number.isNaN(fact.step)));
  }
  for (const { value, path } of [...leavesOf(content), ...emptyListsIn(content)]) {
    const hash = hashIn(value);
    if (hash && stage.records.agentAt(hash) !== player) lore.add(COUNT.notOwnKey(type, operation, path));
    const isUnique =
      hash ||
      (typeof value === "string" && value.length <= MAX_TEXT_LENGTH && MARKER.test(value)) ||
      (typeof value === "number" && isTime(value, stage.nowUs));
    if (!isUnique && !(isBytes(value) && value.length > 8))
      lore.add(COUNT.value(type, operation, path, digestOf(value)));
  }
}

function emptyListsIn(content: unknown): ReturnType<typeof leavesOf> {
  const fields = typeof content === "object" && content !== null && !isBytes(content) ? Object.entries(content) : [];
  return fields.flatMap(([name, value]) => (Array.isArray(value) && value.length === 0 ? { value, path: [name] } : []));
}

function isTime(value: number, nowUs: number): boolean {
  return value > LARGE && Math.abs(value - nowUs) < nowUs / 100;
}
