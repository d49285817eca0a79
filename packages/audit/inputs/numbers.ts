import { safeInteger, type ShapeOf } from "../../shapes/index.js";
import { constantsFor } from "../trial/constants.js";
import { weighted } from "../trial/trial.js";
import { closeness, type Ask } from "./ask.js";

type Range = Pick<ShapeOf<"integer">, "min" | "max">;

const TIME =
  /(_at|_on|time|stamp|date|deadline|expir\w*|until|since|due|when|now|before|after)(_\w\w)?$|^(start|end|close|open)s?(_|$)/i;
const FUTURE = /deadline|expir|until|due|end|close|before/i;
const PLACE = /index|offset|page$|choice|position|skip|option/i;
const CAPACITY = /max|capacity|seat|slot|spot|stock|supply|cop(y|ies)/i;
const MINUTE_US = 60_000_000;

export function isTimeField({ max }: Range, field = ""): boolean {
  return max > 2 ** 32 && TIME.test(field);
}

/** An everyday number, such as most functions accept. */
export function numberFor(ask: Ask, range: Range, field = ""): number {
  const { random } = ask.trial;
  if (isTimeField(range, field)) return timeOf(ask, FUTURE.test(field) ? 30 * MINUTE_US : 0);
  const near = random.chance(0.25) ? nearbyNumber(ask, field) : undefined;
  const usual = PLACE.test(field)
    ? [0, 0, 0, 1, 1, 2]
    : CAPACITY.test(field)
      ? [1, 1, 2, 2, 3, 10]
      : [1, 1, 2, 2, 3, 4, 5, 10, 20, 100];
  return within(range, near ?? random.pick(usual));
}

/** Another number for a field whose last one was refused with these words. */
export function mendedNumber(ask: Ask, range: Range, field: string | undefined, refusal: string, old: number): number {
  const { random } = ask.trial;
  const said = (refusal.match(/\d+/g) ?? []).map(Number);
  const constants = constantsFor(ask.trial, ask.fn).flatMap(({ value }) => (typeof value === "number" ? value : []));
  const isTime = range.max > 2 ** 30 && (TIME.test(field ?? "") || /future|past|expire|time|date/i.test(refusal));
  const offsetUs = random.pick([0, 1, 30, 60, 60 * 24 * 7, -1]) * MINUTE_US;
  const ways: [weight: number, make: () => number | undefined][] = [
    [2, () => random.pick([0, 1, 2, 3, 5, 8, 12, 18, 30, 50, 100, 500, 1000, 2026, 10_000, 1_000_000])],
    [1, () => random.pick([old + 1, old - 1, old * 2, old * 10, Math.floor(old / 2)])],
    [2, () => nearbyNumber(ask, field)],
    [Math.min(said.length * 3, 6), () => random.pick(said) + random.pick([0, 0, 0, 1, -1, 2])],
    [Math.min(constants.length, 2), () => random.pick(constants) + random.pick([0, 0, 1, -1])],
    [isTime ? 6 : 0, () => timeOf(ask, offsetUs) / random.pick([1, 1, 1000, 1e6])],
  ];
  return within(range, weighted(random, ways, ([weight]) => weight)![1]() ?? old + 1);
}

/** One that came up with the focus, or next to it: a bid is compared with a price, and a choice with a count. */
function nearbyNumber(ask: Ask, field: string | undefined): number | undefined {
  const { stage, random } = ask.trial;
  const numbers = stage.known.seen.filter(({ value }) => typeof value === "number" && Math.abs(value) < 1e6);
  const seen = weighted(random, numbers, (one) => closeness(ask, one.step) * (one.field === field ? 4 : 1));
  return seen && Math.max(0, (seen.value as number) + random.pick([0, 0, 1, 1, 5]));
}

/** In whole seconds, so that it is never mistaken for a time that the app gave. */
function timeOf({ trial }: Ask, offsetUs: number): number {
  return Math.floor(trial.stage.nowUs / 1e6) * 1e6 + offsetUs;
}

function within({ min, max }: Range, value: number): number {
  return safeInteger(Math.max(min, Math.min(Math.round(value), max))) + 0;
}
