// What to try next: by what has been reached least, by what is in the network now, and by the run's goal.
import { exampleOf, placesIn } from "../../shapes/index.js";
import { COUNT } from "../model/lore-keys.js";
import type { Fn, RecordType } from "../model/subject.js";
import type { Deed } from "../stage/outcome.js";
import type { Fact } from "../stage/records.js";
import { likeness, looksLikeRead, shareNoun } from "../trial/names.js";
import { weighted, type Trial } from "../trial/trial.js";

export function isWriter({ lore }: Trial, fn: Fn): boolean {
  return lore.count(COUNT.acted(fn)) > 0;
}

/** Its name does not say that it reads, and it has not been seen to write. */
export function mayYetWrite(trial: Trial, fn: Fn): boolean {
  return !isWriter(trial, fn) && !looksLikeRead(fn);
}

/** The function that a run is to get to, or to spend its time around. */
export function goalOf(trial: Trial): Fn {
  const { subject, lore, random } = trial;
  const worthOf = (fn: Fn): number => (isUnsolved(trial, fn) ? 5 : isWriter(trial, fn) ? 2 : 0.6);
  const goal = weighted(random, subject.functions, (fn) => worthOf(fn) / (1 + lore.count(`goal ${fn.key}`)) ** 2)!;
  lore.add(`goal ${goal.key}`);
  return goal;
}

export function nearness(fn: Fn, goal: Fn): number {
  const isInZome = fn.role === goal.role && fn.zome === goal.zome;
  return fn === goal ? 6 : (isInZome ? 1 : 0.3) * (shareNoun(fn.name, goal.name) ? 3 : 1);
}

/** A recent record, so that calls build on each other. */
export function recentRecord({ stage, random }: Trial, types?: RecordType[]): Fact | undefined {
  const entries = stage.records.all.filter(
    ({ type, operation }) => type.kind === "entry" && operation !== "delete" && (types?.includes(type) ?? true),
  );
  return weighted(
    random,
    entries,
    (fact) => (fact.deletes.length > 0 ? 0.2 : 1) / (entries.length - entries.indexOf(fact)),
  );
}

export function weightOfTurn(trial: Trial, fn: Fn, focus: Fact | undefined): number {
  const { lore } = trial;
  const calls = lore.count(COUNT.calls(fn)) + lore.count(COUNT.calledOut(fn));
  const whenSolved = isWriter(trial, fn) ? 2 + 6 / (1 + lore.count(COUNT.made(fn))) : 0.4;
  const worth = calls === 0 ? 20 : isUnsolved(trial, fn) ? 0.3 + 3 / (1 + calls / 200) : whenSolved;
  const readiness = hashFieldsOf(fn).length === 0 ? 1 : !focus ? 0.05 : takes(fn, focus) ? 3 : 0.7;
  // It has looked in vain for what is there now.
  const isWanted =
    mayYetWrite(trial, fn) && [...(focus?.related ?? [])].some(({ type }) => lore.count(COUNT.reads(fn, type)) > 0);
  return (worth * readiness * (isWanted ? 4 : 1)) / (1 + lore.count(COUNT.ranAway(fn)) ** 2);
}

/** How likely a function is to read what a deed has written. */
export function weightOfRead(trial: Trial, fn: Fn, { facts, step }: Deed, focus: Fact | undefined): number {
  const { lore } = trial;
  if (isWriter(trial, fn) || lore.count(COUNT.ranAway(fn)) > 3) return 0;
  if (facts.some(({ type }) => lore.count(COUNT.reads(fn, type)) > 0)) return 10;
  if (shareNoun(fn.name, step.fn.name) || (focus && takes(fn, focus))) return 3;
  return lore.count(COUNT.succeeded(fn)) === 0 ? 0.3 : 0.03;
}

/** For each hash that a function takes, the entry type that the field's name asks for, or else the function's. Then the private types that it reads. */
export function typesWantedBy({ subject, lore }: Trial, fn: Fn): RecordType[] {
  const types = subject.types.filter(({ kind, role }) => kind === "entry" && role === fn.role);
  const bestFor = (name: string | undefined): RecordType | undefined => {
    const score = (type: RecordType): number =>
      likeness(name, type) + (likeness(fn.name, type) + Number(shareNoun(fn.zome, type.zome))) / 1000;
    return types.filter((type) => likeness(name, type) >= 0.5).sort((a, b) => score(b) - score(a))[0];
  };
  const named = hashFieldsOf(fn).flatMap((field) => bestFor(field) ?? bestFor(fn.name) ?? []);
  const own = types.filter((type) => type.isPrivate && lore.count(COUNT.reads(fn, type)) > 0);
  return [...new Set([...named, ...own.slice(0, 2)])];
}

function isUnsolved(trial: Trial, fn: Fn): boolean {
  return trial.lore.count(COUNT.succeeded(fn)) === 0 || mayYetWrite(trial, fn);
}

const hashFields = new WeakMap<Fn, (string | undefined)[]>();

/** The fields of its plainest input that take the hash of a record. */
function hashFieldsOf(fn: Fn): (string | undefined)[] {
  if (!hashFields.has(fn)) {
    const isOfRecord = (kind: string): boolean => kind === "action" || kind === "entry";
    const places = placesIn(fn.input, exampleOf(fn.input)).filter(
      ({ shape }) => shape.kind === "hash" && shape.kinds.some(isOfRecord),
    );
    hashFields.set(
      fn,
      places.map(({ field }) => field),
    );
  }
  return hashFields.get(fn)!;
}

function takes(fn: Fn, { type }: Fact): boolean {
  return hashFieldsOf(fn).some((field) => likeness(field, type) > 0 || likeness(fn.name, type) > 0);
}
