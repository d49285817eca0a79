import type { Random } from "../../backends/index.js";
import { hashFromBytes } from "../../protocol/index.js";
import { COUNT, SHELF } from "../model/lore-keys.js";
import { wordsIn } from "../model/values.js";
import { constantsFor } from "../trial/constants.js";
import { looksLikeRead, shareNoun } from "../trial/names.js";
import { weighted } from "../trial/trial.js";
import { closeness, type Ask } from "./ask.js";
import { hashFor } from "./hashes.js";

type Form = (marker: string, digits: string) => string;

/** Forms of text that apps commonly insist on, by the words in a field's name or in a refusal. */
const FORMS: [RegExp, Form][] = [
  [/e.?mail/i, (marker) => `${marker}@example.com`],
  [/ur[li]\b|ur[li]_|https?|website/i, (marker) => `https://example.com/${marker}`],
  [/(\b|_)date(\b|_)|iso.?8601|yyyy/i, (_, digits) => `2026-02-1${digits[3]}`],
  [/rfc.?3339|datetime/i, (_, digits) => `2026-02-1${digits[3]}T12:00:00Z`],
  [/phone/i, (_, digits) => `+1555010${digits}`],
  [/colou?r/i, (_, digits) => `#aa${digits}`],
  [/uuid/i, (_, digits) => `00000000-0000-4000-8000-00000000${digits}`],
  [/\bhex|sha.?256|digest|checksum/i, (_, digits) => digits.repeat(16)],
  [/json/i, (marker) => `{"text":"${marker}"}`],
  [/semver|version/i, (_, digits) => `1.0.${digits}`],
  [/mime|media.?type/i, () => "text/plain"],
  [/number|numeric|digit|parse/i, (_, digits) => digits],
  [/upper|currency|\bcode/i, (marker) => marker.toUpperCase()],
  [/words|space/i, (marker) => `${marker} and some more words`],
];
/** The forms after these are too uncertain to follow from a field's name alone. */
const BY_NAME = FORMS.slice(0, 9);
const NAMES_SOMETHING = /(^|_)(id|slug|key|name|handle|code|tag|token|category|topic|channel|room)s?$/i;
const HOLDS_HASH = /hash|b64|agent|pub_?key/i;

/** A text that no earlier call has used. */
export function freshText(random: Random, field: string | undefined, form?: Form): string {
  const digits = String(1000 + random.below(9000));
  const marker = (wordsIn(field).at(-1) ?? "text").slice(0, 8) + digits;
  return (form ?? BY_NAME.find(([pattern]) => pattern.test(field ?? ""))?.[1])?.(marker, digits) ?? marker;
}

/** A fresh text, or one that is in use, which a read is likelier to want and a write may collide with. */
export function textFor(ask: Ask, field: string | undefined): string {
  const { random, lore } = ask.trial;
  if (HOLDS_HASH.test(field ?? "") && random.chance(0.5)) return hashText(ask, field);
  const taken = field !== undefined && lore.count(COUNT.takesAnyText(field)) === 0 ? lore.all(SHELF.texts(field)) : [];
  if (taken.length > 0 && random.chance(0.75)) return random.pick(taken);
  const isWriter = lore.count(COUNT.acted(ask.fn)) > 0 || !looksLikeRead(ask.fn);
  const mayName = field === undefined || NAMES_SOMETHING.test(field);
  const reuses = random.chance(isWriter ? (mayName ? 0.45 : 0.05) : mayName ? 0.8 : 0.4);
  return (reuses ? usedText(ask, field, isWriter ? 0 : 0.3) : undefined) ?? freshText(random, field);
}

/** Another text for a field whose last one was refused with these words. */
export function mendedText(ask: Ask, field: string | undefined, refusal: string): string {
  const { random } = ask.trial;
  const constants = constantsFor(ask.trial, ask.fn).flatMap(({ value }) => (typeof value === "string" ? value : []));
  const hinted = [...refusal.matchAll(/["'`]([^"'`]{1,40})["'`]/g)].map(([, text]) => text);
  const listed = refusal
    .split(/:|\bof\b|\bbe\b|\bwith\b/)
    .at(-1)!
    .split(/,|\bor\b|\||[[\]()]/)
    .map((item) => item.trim());
  const said = [...hinted, ...listed.filter((item) => item !== "" && item.length <= 30)];
  const lengths = (refusal.match(/\d+/g) ?? []).map(Number).filter((length) => length > 0 && length <= 512);
  const forms = FORMS.filter(([pattern]) => pattern.test(refusal));
  const fresh = freshText(random, field, (marker) => marker);
  const ways: [weight: number, make: () => string | undefined][] = [
    [1, () => fresh],
    [2, () => usedText(ask, field, 0.3)],
    [forms.length * 6, () => freshText(random, field, random.pick(forms)[1])],
    [1, () => freshText(random, field, random.pick(FORMS)[1])],
    [Math.min(constants.length, 5), () => constants[Math.floor(constants.length * random.fraction() ** 2)]],
    [Math.min(constants.length, 1), () => random.pick(constants) + fresh],
    [Math.min(said.length, 3), () => random.pick(said) + (/start|begin|prefix/i.test(refusal) ? fresh : "")],
    [lengths.length * 3, () => ofLength(fresh, random.pick(lengths) + random.pick([0, 0, 1]))],
    [/short|least|min/i.test(refusal) ? 3 : 0.2, () => ofLength(fresh, random.pick([16, 24, 60, 120]))],
    [/hash|key|agent|base64/i.test(refusal) ? 4 : 0.3, () => hashText(ask, field)],
    [0.5, () => "abcdefghijklmnop".slice(random.below(8)).slice(0, 3 + random.below(6))],
  ];
  return weighted(random, ways, ([weight]) => weight)![1]() ?? fresh;
}

/** @param stray The weight of a text that has nothing to do with the field. */
function usedText(ask: Ask, field: string | undefined, stray: number): string | undefined {
  const texts = ask.trial.stage.known.seen.filter(({ value }) => typeof value === "string");
  const chosen = weighted(ask.trial.random, texts, (seen) => {
    const isId = seen.isMade && (field === undefined || /id|key|code|token/i.test(field));
    const isAlike = seen.field !== undefined && (seen.field === field || shareNoun(seen.field, field ?? ask.fn.name));
    return closeness(ask, seen.step) * (isAlike ? 20 : isId ? 10 : seen.field === undefined ? 5 : stray);
  });
  return chosen?.value as string | undefined;
}

function hashText(ask: Ask, field: string | undefined): string {
  const isKey = /agent|key/i.test(field ?? ask.fn.name);
  return hashFromBytes(hashFor(ask, isKey ? ["agent"] : /entry/i.test(field ?? "") ? ["entry"] : ["action"], field));
}

function ofLength(text: string, length: number): string {
  return text.padEnd(length, "x").slice(-length);
}
