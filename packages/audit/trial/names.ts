// Names are the only sign of which hash a field is meant to take, since all hashes decode alike.
import { leavesOf } from "../../shapes/index.js";
import { SHELF } from "../model/lore-keys.js";
import type { Fn, RecordType } from "../model/subject.js";
import { hashIn, wordsIn } from "../model/values.js";
import type { Outcome } from "../stage/outcome.js";
import { rootOf, type Fact } from "../stage/records.js";
import type { Trial } from "./trial.js";

const VERBS =
  /^(get|create|update|delete|add|remove|set|list|all|my|for|by|of|to|from|with|is|latest|original|hash|action|local)$/;

const READS =
  /^(get|list|read|find|fetch|query|search|count|ha|is|can|check|show|view|lookup|resolve|who|whoami|ping)$/;

/** The share of a type's name that is in another name. From 1 on it is all there, and a longer one counts for more. */
export function likeness(name: string | undefined, type: Pick<RecordType, "name">): number {
  const [words, own] = [wordsIn(name), wordsIn(type.name)];
  const shared = own.filter((word) => words.includes(word)).length;
  return shared === 0 ? 0 : shared / own.length + (shared - 1) / 100;
}

export function looksLikeRead({ name }: Pick<Fn, "name">): boolean {
  return wordsIn(name).some((word) => READS.test(word));
}

export function shareNoun(one: string, other: string): boolean {
  const words = wordsIn(other);
  return wordsIn(one).some((word) => words.includes(word) && !VERBS.test(word));
}

/** The records whose hashes a value holds. */
export function namedIn({ stage }: Trial, value: unknown): Fact[] {
  return leavesOf(value).flatMap((leaf) => stage.records.get(hashIn(leaf.value)) ?? []);
}

/** False if the call was given a record of one type where its names ask for another, as no client would. */
export function isApt(trial: Trial, { call: { fn, input }, writes }: Outcome): boolean {
  return leavesOf(input).every(({ value, path }) => {
    const fact = trial.stage.records.get(hashIn(value));
    if (!fact) return true;
    const field = path.findLast((step) => typeof step === "string");
    const isChanged = writes.some(({ original }) => original && rootOf(original) === rootOf(fact));
    return !asksForOther(trial, field, fact.type) && !(isChanged && asksForOther(trial, fn.name, fact.type));
  });
}

/** Whether a name holds that of another entry type, and less of this one's. */
export function asksForOther({ subject }: Trial, name: string | undefined, type: RecordType): boolean {
  const own = likeness(name, type);
  return subject.types.some(
    (other) => other.kind === "entry" && likeness(name, other) >= 1 && likeness(name, other) > own,
  );
}

/** "Post", "AllPosts link", or "link from Post to Comment" where the app has not told the type's name. */
export function typeWords({ lore }: Pick<Trial, "lore">, type: RecordType): string {
  if (type.kind === "entry") return type.name;
  const name = lore.kept(SHELF.linkNames, type.key) ?? (type.name.startsWith("link ") ? undefined : type.name);
  const joins = lore.kept(SHELF.joins, type.key);
  return name ? `${name} link` : joins ? `link from ${joins.replace("→", "to")}` : type.name;
}

export function entryTypeName(type: RecordType | undefined): string | null {
  return type?.kind === "entry" ? type.name : null;
}

export function withArticle(words: string): string {
  return `${/^[aeiou]/i.test(words) ? "an" : "a"} ${words}`;
}
