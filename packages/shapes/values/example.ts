import { hashFromBytes } from "../../protocol/index.js";
import { sampleHash } from "../model/hashes.js";
import { writtenVariant } from "../model/parts.js";
import { safeInteger, type Shape } from "../model/shape.js";

/** Gives the value for one place, or undefined to leave the choice to the shape. `field` is the nearest field's name. */
export type Supply = (shape: Shape, field: string | undefined) => unknown;

/** The plainest value of a shape: no optional fields, empty lists, the first variant that ends. Undefined if none is known. */
export function exampleOf(shape: Shape, supply?: Supply, field?: string): unknown {
  const supplied = supply?.(shape, field);
  if (supplied !== undefined) return supplied;
  const inner = (part: Shape): unknown => exampleOf(part, supply, field);
  switch (shape.kind) {
    case "unknown":
      return shape.seen ? inner(shape.seen) : shape.example;
    case "any":
    case "null":
    case "option":
      return null;
    case "boolean":
      return false;
    case "float":
      return 1.5;
    case "integer":
      return safeInteger(Math.max(shape.min, Math.min(1, shape.max)));
    case "string":
      return "text".padEnd(shape.minLength ?? 0, "t").slice(0, shape.maxLength);
    case "literal":
      return shape.value;
    case "bytes":
      return new Uint8Array(shape.length ?? 1);
    case "hash":
      return sampleHash(shape.kinds[0]);
    case "list":
      return allOrNothing(Array.from({ length: shape.length ?? 0 }, () => inner(shape.of)));
    case "tuple":
      return allOrNothing(shape.items.map(inner));
    case "map":
      return {};
    case "struct": {
      const required = shape.fields.filter(({ isOptional }) => !isOptional);
      return objectOrNothing(required.map(({ name, shape }) => [name, exampleOf(shape, supply, name)]));
    }
    case "enum":
      return firstOf(shape.variants, (variant) => inner(writtenVariant(shape, variant)));
    case "union":
      return firstOf(shape.options, inner);
    case "recursive":
      // A reference has no example, so what is found does not recur.
      return inner(shape.shape);
    case "ref":
    case "client":
      return undefined;
  }
}

export function allOrNothing(items: unknown[]): unknown[] | undefined {
  return items.includes(undefined) ? undefined : items;
}

export function objectOrNothing(fields: [string, unknown][]): object | undefined {
  return fields.some(([, value]) => value === undefined) ? undefined : Object.fromEntries(fields);
}

/** An object if the keys can be text, since that is all that the client can send, and otherwise a Map. */
export function mapValue(key: Shape, pairs: [unknown, unknown][]): unknown {
  const asText = (given: unknown): unknown => (key.kind === "hash" && key.takesText ? hashFromBytes(given) : given);
  const written = pairs.map(([given, value]): [unknown, unknown] => [asText(given), value]);
  return written.every(([given]) => typeof given === "string") ? Object.fromEntries(written) : new Map(written);
}

function firstOf<Item>(items: Item[], valueOf: (item: Item) => unknown): unknown {
  for (const item of items) {
    const value = valueOf(item);
    if (value !== undefined) return value;
  }
  return undefined;
}
