import { pack } from "../../protocol/index.js";
import {
  generate,
  isBytes,
  isPlain,
  misfitOf,
  placesIn,
  valueAt,
  withValueAt,
  type Place,
  type Shape,
} from "../../shapes/index.js";
import { COUNT, SHELF, type Example } from "../model/lore-keys.js";
import { ACTORS, hasOddValue } from "../model/story.js";
import { hashIn, inFormOf, MARKER, wordsIn } from "../model/values.js";
import type { Call } from "../stage/outcome.js";
import { asPlayer } from "../trial/attempt.js";
import { weighted } from "../trial/trial.js";
import { closeness, type Ask } from "./ask.js";
import { hashFor } from "./hashes.js";
import { isTimeField, mendedNumber, numberFor } from "./numbers.js";
import { freshText, mendedText, textFor } from "./texts.js";

/** A list of lists of lists would otherwise grow without need. */
const MOST_LISTS = 12;

/** A call with an everyday input, or one like an input that has led somewhere. Undefined if its shape is not known. */
export function callFor(ask: Ask): Call | undefined {
  const { trial, fn, player } = ask;
  const example = trial.random.chance(0.75) ? exampleFor(ask) : undefined;
  if (example) return refitted(ask, example);
  const input = valueFor(ask, fn.input);
  return input === undefined ? undefined : { player, fn, input, oddities: [] };
}

export function valueFor(ask: Ask, whole: Shape, wholeField?: string, listLength?: number): unknown {
  const { random, stage } = ask.trial;
  let lists = 0;
  const given = (test: (value: unknown) => boolean): unknown =>
    weighted(random, stage.known.seen, (seen) => (seen.isMade && test(seen.value) ? closeness(ask, seen.step) : 0))
      ?.value;
  const supply = (shape: Shape, own: string | undefined): unknown => {
    const field = own ?? wholeField;
    switch (shape.kind) {
      case "hash":
        return hashFor(ask, shape.kinds, field);
      case "string":
        return textFor(ask, field)
          .padEnd(shape.minLength ?? 0, "x")
          .slice(0, shape.maxLength);
      case "integer":
        return numberFor(ask, shape, field);
      case "float":
        return random.pick([0.5, 0.5, 0.75, 1, 1, 2.5, 10]);
      case "bytes":
        return (
          given((value) => isBytes(value) && value.length === (shape.length ?? value.length)) ??
          (shape.length === undefined ? pack(freshText(random, field)) : new Uint8Array(shape.length).fill(7))
        );
      case "struct":
        return random.chance(0.5) ? given((value) => isPlain(value) && isExactly(shape, value)) : undefined;
      case "map":
        // The client can send no other keys than text.
        return shape.key.kind === "string" || (shape.key.kind === "hash" && shape.key.takesText) ? undefined : {};
      case "list": {
        if (shape.length !== undefined || ++lists > MOST_LISTS) return undefined;
        const length = (shape === whole ? listLength : undefined) ?? random.pick([1, 2, 2, 2, 3]);
        if (shape.of.kind === "hash" && shape.of.kinds[0] === "agent")
          return random
            .shuffled(ACTORS)
            .slice(0, length)
            .map((name) => stage.key(name));
        const items = Array.from({ length }, () =>
          generate(shape.of, random, (part, name) => supply(part, name ?? field)),
        );
        return items.includes(undefined) ? [] : items;
      }
      default:
        return undefined;
    }
  };
  return generate(whole, random, supply);
}

/** The call with one thing changed, most likely what the refusal speaks of. */
export function mended(ask: Ask, call: Call, refusal: string): Call {
  const { trial } = ask;
  const { random } = trial;
  const said = wordsIn(refusal);
  const place = weighted(random, placesIn(call.fn.input, call.input), ({ shape, field, value }) => {
    const isQuoted = shape.kind === "string" && String(value).length > 3 && refusal.includes(String(value));
    const isNamed = wordsIn(field).some((word) => said.includes(word));
    return (isQuoted ? 40 : isNamed ? 8 : 1) * (shape.kind === "hash" || shape.kind === "enum" ? 2 : 1);
  });
  const isAboutCaller = /only|author|owner|own\b|yourself|permission|already|member|admin/i.test(refusal);
  if (!place || random.chance(isAboutCaller ? 0.35 : 0.08)) {
    const player = random.pick(ACTORS.filter((name) => name !== call.player));
    return random.chance(0.5) ? asPlayer(trial, call, player) : { ...call, player };
  }
  const value = otherValue({ ...ask, player: call.player }, place, refusal);
  return value === undefined ? call : withValue(call, place, value);
}

export function withValue(call: Call, { path }: Place, value: unknown): Call {
  const oddities = call.oddities.filter((oddity) => !path.every((step, at) => oddity.path[at] === step));
  return { ...call, oddities, input: withValueAt(call.input, path, value) };
}

/** The call with fresh texts, as when someone does the same thing again. */
export function again({ trial: { random } }: Ask, call: Call, share: number): Call {
  const texts = placesIn(call.fn.input, call.input).filter(
    ({ shape, value }) => shape.kind === "string" && isMarked(value),
  );
  const renew = (whole: Call, place: Place): Call => withValue(whole, place, renewed(place, random.below(9000)));
  return texts.filter(() => random.chance(share)).reduce(renew, call);
}

function exampleFor({ trial: { lore, random, isOddRun }, fn }: Ask): Example | undefined {
  const isWriter = lore.count(COUNT.acted(fn)) > 0;
  const hasSucceeded = lore.count(COUNT.succeeded(fn)) > 0;
  return weighted(random, lore.all(SHELF.examples(fn)), ({ refusal, oddities }) => {
    const oddness = !hasOddValue({ oddities }) || isOddRun || !isWriter ? 1 : 0;
    // A rare refusal is likely to come from further into the function.
    return oddness * (refusal === undefined ? 1 : hasSucceeded ? 0.02 : 1 / lore.count(COUNT.refused(fn, refusal)));
  });
}

/** Keeps what may have taken work to find, and takes hashes and plain texts from this run. */
export function refitted(ask: Ask, { player, input, oddities }: Example): Call {
  const { trial, fn } = ask;
  const { random } = trial;
  let call = asPlayer(trial, { player, fn, input, oddities }, ask.player);
  for (const place of placesIn(fn.input, call.input)) {
    const { shape, value, field, path } = place;
    if (shape.kind === "option" || valueAt(call.input, path) !== value) continue;
    const isOddOne = oddities.some((oddity) => oddity.path.join() === path.join());
    const hash = hashIn(value);
    if (hash && !isOddOne && (!hash.startsWith("uhCA") || random.chance(0.3))) {
      const kinds =
        shape.kind === "hash" ? shape.kinds : hash.startsWith("uhCA") ? (["agent"] as const) : (["action"] as const);
      call = withValue(call, place, inFormOf(hashFor(ask, [...kinds], field), value));
    } else if (shape.kind === "string" && isMarked(value) && !isOddOne) {
      const isBare = MARKER.exec(value)?.[0] === value;
      call = withValue(call, place, isBare ? textFor(ask, field) : renewed(place, random.below(9000)));
    } else if (!isOddOne && isLoose(place) && random.chance(shape.kind === "bytes" ? 1 : 0.2)) {
      call = withValue(call, place, valueFor(ask, shape, field) ?? value);
    }
  }
  return call;
}

function isLoose({ shape, field }: Place): boolean {
  return (
    ["boolean", "enum", "bytes", "float"].includes(shape.kind) ||
    (shape.kind === "integer" && !isTimeField(shape, field))
  );
}

function otherValue(ask: Ask, { shape, value, field }: Place, refusal: string): unknown {
  const { random } = ask.trial;
  switch (shape.kind) {
    case "string":
      return mendedText(ask, field, refusal);
    case "integer":
      return mendedNumber(ask, shape, field, refusal, Number(value));
    case "float":
      return random.pick([0, 0.5, 1, 5, 50, 1000, ...(refusal.match(/-?\d+(\.\d+)?/g) ?? []).map(Number)]);
    case "boolean":
      return !value;
    case "option":
      return value === null || value === undefined ? valueFor(ask, shape.of, field) : null;
    case "list": {
      const said = (refusal.match(/\d+/g) ?? []).map(Number).filter((length) => length <= 40);
      return valueFor(ask, shape, field, random.pick([0, 1, 2, 3, 4, ...said, ...said]));
    }
    default:
      return valueFor(ask, shape, field);
  }
}

function isMarked(value: unknown): value is string {
  return typeof value === "string" && !hashIn(value) && MARKER.test(value);
}

function renewed({ value }: Place, number: number): string {
  return String(value).replace(MARKER, (marker) => marker.slice(0, -4) + (1000 + number));
}

function isExactly(shape: Extract<Shape, { kind: "struct" }>, value: object): boolean {
  return (
    Object.keys(value).length === shape.fields.length &&
    shape.fields.every(({ name }) => name in value) &&
    !misfitOf(shape, value)
  );
}
