// The five judges need no assertion. Each compares what the app answered with what it answered at another time, or to
// another player. What the app also does when data arrives in order is its design, and no judge reports it.
import { isPanic } from "../history/panics.js";
import type { Observation } from "./observation.js";

export type DefectKind = "panic" | "half-way" | "goes back" | "conflict" | "disagreement";

export interface Ruling<Seen extends Observation = Observation> {
  kind: DefectKind;
  /**
   * How it shows, if not in the kind's plain form.
   * - "gap": it goes back by losing a part of its answer for a while.
   * - "aftermath": a conflict was refused by nobody, and has spoilt an answer for good.
   * - "shared entry": players disagree whenever data arrives, as each finds its own copy of an entry.
   */
  form?: "gap" | "aftermath" | "shared entry";
  /** Equal for two that one change of the app would mend, as far as can be told from outside. */
  cause: string;
  /** Where it shows. */
  witness: Seen;
  /** The answer that it is at odds with. */
  other?: Seen;
}

/** How the app behaves when nothing is late. */
export interface Usual {
  /** Of a run in which every commit reached everyone before the next was made. */
  observations: Observation[];
  /** The failures of calls that were meant, such as a test's own. */
  failures: Observation["call"][];
}

/** Judges one run's observations, which are in the order in which they were made. */
export function judge<Seen extends Observation>(observations: Seen[], usual: Usual): Ruling<Seen>[] {
  const rulings = groupBy(observations, ({ player, question }) => `${player} ${question}`).flatMap((series) => [
    ...panics(series, usual),
    ...failsHalfWay(series, usual),
    ...goesBack(series, usual),
    ...conflicts(series, usual),
    ...aftermaths(series, usual),
  ]);
  return [...rulings, ...disagreements(observations, usual)];
}

/** It panics while data is on its way, and not once that has come. */
function panics<Seen extends Observation>(series: Seen[], { failures }: Usual): Ruling<Seen>[] {
  return series.flatMap((witness, place) => {
    const { call, isBehind, lacks } = witness;
    if (!isBehind || !isPanic(call.error)) return [];
    const later = series.slice(place).find((one) => !one.isBehind);
    const isMeant = failures.some(({ fn, error }) => fn === call.fn && isPanic(error));
    if (isMeant || isPanic(later?.call.error)) return [];
    return [{ kind: "panic", cause: `panic ${call.zome}: ${lacks ?? call.fn}`, witness }];
  });
}

/** It fails with a part of the data, although it works with none of it and with all. */
function failsHalfWay<Seen extends Observation>(series: Seen[], usual: Usual): Ruling<Seen>[] {
  return partials(series).flatMap(({ before, witness, after }) => {
    const { call, view, lacks } = witness;
    if (!isOk(before) || !isOk(after) || isOk(witness) || isPanic(call.error)) return [];
    // Among several commits, one may take away what a later one puts back.
    if (view === "scattered" && failsBetweenSuccesses(usual.observations, witness)) return [];
    // The conductor's own errors do not say which part of the zome met them.
    const place = /\bHost\(|Failed to get/.test(call.error ?? "") ? ` ${lacks}` : "";
    return [{ kind: "half-way", cause: `half-way ${refusalOf(call)}${place}`, witness, other: after }];
  });
}

/** Within one commit, its answer is one that it had left behind, or lacks what it has both before and after. */
function goesBack<Seen extends Observation>(series: Seen[], usual: Usual): Ruling<Seen>[] {
  return partials(series).flatMap(({ before, witness, after }): Ruling<Seen>[] => {
    const { answer, contents, view, call, arriving } = witness;
    if (view !== "torn" || ![before, witness, after].every(isReading)) return [];
    if (answer === before.answer || answer === after.answer || wavers(usual.observations, witness)) return [];
    const ruling = { kind: "goes back", cause: `goes back ${call.zome}: ${arriving}`, witness, other: before } as const;
    if (series.slice(0, series.indexOf(before)).some((one) => isWhole(one) && one.answer === answer)) return [ruling];
    const isLost = (item: string): boolean => after.contents?.items.has(item) === true && !contents?.items.has(item);
    return [...(before.contents?.items ?? [])].some(isLost) ? [{ ...ruling, form: "gap" }] : [];
  });
}

/** It writes, although the app refuses it once data that was already committed has arrived. */
function conflicts<Seen extends Observation>(series: Seen[], { failures }: Usual): Ruling<Seen>[] {
  const rules = new Set(failures.map(refusalOf));
  return series.flatMap((witness, place) => {
    if (!witness.isBehind || !witness.writes || !isOk(witness)) return [];
    const other = series.slice(place).find((one) => !one.isBehind && one.commits.all === witness.commits.all);
    if (!other || isOk(other) || !rules.has(refusalOf(other.call))) return [];
    return [{ kind: "conflict", cause: `conflict ${refusalOf(other.call)}`, witness, other }];
  });
}

/** What was written blindly makes it fail or list a thing twice, as it never does otherwise, even with all data there. */
function aftermaths<Seen extends Observation>(series: Seen[], { observations }: Usual): Ruling<Seen>[] {
  const witness = series.at(-1) as Seen;
  const { view, surplusOf, call } = witness;
  if (view !== "synced" || surplusOf === undefined || (isOk(witness) && !repeats(witness))) return [];
  const isAlike = (one: Observation): boolean =>
    one.call.fn === call.fn && (isOk(witness) ? repeats(one) : !isOk(one) && refusalOf(one.call) === refusalOf(call));
  if (observations.some(isAlike)) return [];
  return [{ kind: "conflict", form: "aftermath", cause: `conflict ${call.zome}: after ${surplusOf}`, witness }];
}

/** Players who are in sync get different answers to a question that is not about the one who asks. */
function disagreements<Seen extends Observation>(observations: Seen[], usual: Usual): Ruling<Seen>[] {
  const usualPolls = pollsOf(usual.observations);
  return pollsOf(observations).flatMap(([other, ...rest]): Ruling<Seen>[] => {
    const witness = rest.find(({ answer }) => answer !== other.answer);
    if (!witness) return [];
    const { zome, fn } = witness.call;
    const ruling = { kind: "disagreement", cause: `disagreement ${zome}/${fn}`, witness, other } as const;
    const repeatsOther = String(witness.contents?.repeated) !== String(other.contents?.repeated);
    if ([witness, other].every((one) => one.sharedEntry !== undefined && repeats(one)) && repeatsOther)
      return [{ ...ruling, form: "shared entry" }];
    // An answer that never changed may be empty for all only because nobody has a personal one yet.
    const earlier = usualPolls.filter(([{ question }]) => question === other.question);
    const isShared =
      earlier.every((poll) => poll.every(({ answer }) => answer === poll[0].answer)) &&
      new Set(earlier.map(([{ answer }]) => answer)).size > 1;
    return isShared ? [ruling] : [];
  });
}

/** An error without what differs between two calls that meet the same check. Rust's errors keep their line. */
export function refusalOf({ zome, error = "" }: Observation["call"]): string {
  const text = error
    .slice(0, 1000)
    .split("\n", 1)[0]
    .replace(/\S+\/\w+ failed: /, "");
  return `${zome}: ${text.replace(/uhC[\w-]{50}|(?<!line: \d*)\d+/g, "#").slice(0, 300)}`;
}

/** Each partial view, between the nearest whole ones, where the player wrote nothing in between. */
function partials<Seen extends Observation>(series: Seen[]): { before: Seen; witness: Seen; after: Seen }[] {
  return series.flatMap((witness, place) => {
    if (isWhole(witness)) return [];
    const [before, after] = [series.slice(0, place).findLast(isWhole), series.slice(place).find(isWhole)];
    return before && after && before.commits.own === after.commits.own ? [{ before, witness, after }] : [];
  });
}

/** The answers of two or more players to one question, between the same two commits. */
function pollsOf<Seen extends Observation>(observations: Seen[]): Seen[][] {
  const synced = observations.filter((one) => one.view === "synced" && isReading(one));
  return groupBy(synced, ({ question, commits }) => `${commits.all} ${question}`)
    .map((poll) => [...new Map(poll.map((one) => [one.player, one])).values()])
    .filter(({ length }) => length > 1);
}

/** For any player, since one who joins late has no usual answers of its own. */
function failsBetweenSuccesses(usual: Observation[], { question, call }: Observation): boolean {
  const asked = usual.filter((one) => one.question === question);
  return groupBy(asked, ({ player }) => player)
    .flatMap((series) => series.slice(Math.max(0, series.findIndex(isOk)), series.findLastIndex(isOk) + 1))
    .some((one) => !isOk(one) && refusalOf(one.call) === refusalOf(call));
}

/** Whether its answer changes although no data does, as a random sample would. */
function wavers(usual: Observation[], { question }: Observation): boolean {
  const asked = usual.filter((one) => one.question === question && one.view === "synced");
  return groupBy(asked, ({ player, commits }) => `${player} ${commits.all}`).some(
    (again) => new Set(again.map(({ answer }) => answer)).size > 1,
  );
}

function repeats({ contents }: Observation): boolean {
  return contents !== undefined && contents.repeated.length > 0;
}

function isWhole({ view }: Observation): boolean {
  return view === "synced" || view === "whole";
}

function isOk({ call }: Observation): boolean {
  return call.error === undefined;
}

function isReading(observation: Observation): boolean {
  return isOk(observation) && !observation.writes;
}

function groupBy<Item>(items: Item[], keyOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return [...groups.values()];
}
