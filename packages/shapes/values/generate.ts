import { sampleHash } from "../model/hashes.js";
import { unfold, writtenVariant } from "../model/parts.js";
import { safeInteger, type Shape, type ShapeOf } from "../model/shape.js";
import { allOrNothing, exampleOf, mapValue, objectOrNothing, type Supply } from "./example.js";

/** The caller's source of chance, so that a seed repeats the values. */
export interface Dice {
  /** A whole number from 0 to `count - 1`. */
  below(count: number): number;
}

/** Past this many choices, the rest of a value is as plain as it can be. That is what ends a recursion. */
const MAX_CHOICES = 200;
const MAX_DEPTH = 12;
const MAX_ITEMS = 3;
const TEXTS = ["", "a", "hello", "two words", "Ünïcödé ✓", "x".repeat(300)];
const FLOATS = [0, 1, -1, 0.5, -273.15, 1e9];
const ANYTHING = [null, true, 7, "text", [1, 2], { key: "value" }];

/**
 * A random value that fits the shape, or undefined if a part that it needs is unknown. A map whose keys are not text is
 * a `Map`, which `pack` writes and the client does not.
 */
export function generate(whole: Shape, dice: Dice, supply?: Supply): unknown {
  let choicesLeft = MAX_CHOICES;
  const pick = <Item>(items: readonly Item[]): Item => items[dice.below(items.length)];
  const some = <Item>(make: () => Item, length = dice.below(MAX_ITEMS + 1)): Item[] => Array.from({ length }, make);

  function valueOf(shape: Shape, field: string | undefined, depth: number): unknown {
    if (--choicesLeft < 0 || depth > MAX_DEPTH) return exampleOf(shape, supply, field);
    const supplied = supply?.(shape, field);
    const value = supplied === undefined ? choose(shape, field, depth + 1) : supplied;
    return value === undefined ? exampleOf(shape, supply, field) : value;
  }

  function choose(shape: Shape, field: string | undefined, depth: number): unknown {
    const inner = (part: Shape): unknown => valueOf(part, field, depth);
    switch (shape.kind) {
      case "unknown":
        return shape.seen && inner(shape.seen);
      case "any":
        return structuredClone(pick(ANYTHING));
      case "boolean":
        return pick([false, true]);
      case "float":
        return pick(FLOATS);
      case "integer":
        return pick(integersOf(shape, dice.below(100)));
      case "string":
        return pick(TEXTS)
          .padEnd(shape.minLength ?? 0, "t")
          .slice(0, shape.maxLength);
      case "bytes":
        return Uint8Array.from(some(() => dice.below(256), shape.length));
      case "hash":
        return sampleHash(pick(shape.kinds), dice.below(256));
      case "option":
        return dice.below(3) === 0 ? null : inner(shape.of);
      case "list":
        return allOrNothing(some(() => inner(shape.of), shape.length));
      case "tuple":
        return allOrNothing(shape.items.map(inner));
      case "map": {
        const pairs = some((): [unknown, unknown] => [inner(shape.key), inner(shape.value)]);
        return mapValue(shape.key, pairs.filter(allOrNothing));
      }
      case "struct": {
        const given = shape.fields.filter(({ isOptional }) => !isOptional || dice.below(3) > 0);
        return objectOrNothing(given.map(({ name, shape }) => [name, valueOf(shape, name, depth)]));
      }
      case "enum":
        return shape.variants.length === 0 ? undefined : inner(writtenVariant(shape, pick(shape.variants)));
      case "union":
        return shape.options.length === 0 ? undefined : inner(pick(shape.options));
      case "recursive":
        return inner(unfold(shape));
      default:
        return undefined;
    }
  }

  return valueOf(whole, undefined, 0);
}

/** Small numbers, which most functions want, and the ends of the range, where they break. */
function integersOf({ min, max }: ShapeOf<"integer">, small: number): number[] {
  return [0, 1, -1, small, small, min, max].map(safeInteger).filter((value) => value >= min && value <= max);
}
