import { mapParts } from "../model/parts.js";
import { unknown, type Enum, type Shape, type Struct, type Unknown, type Variant } from "../model/shape.js";
import { misfitOf, variantNameIn } from "../values/check.js";
import { isObject } from "../values/forms.js";
import { withoutPaths } from "./rust-types.js";
import { areAllOf, fieldsOfSamples, shapeOfSamples } from "./samples.js";

/** The values seen of each Rust type, by its whole path, so that one function's results tell of another's. */
export type Pool = Map<string, Set<unknown>>;

/**
 * Gives each gap the shape of the values that the samples have there. What was learned stays as it is.
 * @param structs The app's learned ones, which the samples may be values of.
 */
export function fillGaps(shape: Shape, samples: unknown[], pool: Pool = new Map(), structs: Struct[] = []): Shape {
  const fill = (part: Shape, values: unknown[]): Shape => fillGaps(part, values, pool, structs);
  const lists = samples.filter((sample) => Array.isArray(sample));
  switch (shape.kind) {
    case "unknown":
      return fillUnknown(shape, samples, pool, structs);
    case "option":
      return {
        ...shape,
        of: fill(
          shape.of,
          samples.filter((sample) => sample !== null),
        ),
      };
    case "list":
      return { ...shape, of: fill(shape.of, lists.flat()) };
    case "tuple":
      return {
        ...shape,
        items: shape.items.map((item, at) =>
          fill(
            item,
            lists.map((list) => list[at]),
          ),
        ),
      };
    case "map":
      return { ...shape, value: fill(shape.value, samples.filter(isObject).flatMap(Object.values)) };
    case "struct":
      return fillStruct(shape, samples.filter(isObject), fill);
    case "enum": {
      const fillVariant = (variant: Variant): Variant =>
        variant.shape ? { ...variant, shape: fill(variant.shape, contentsOf(shape, variant.name, samples)) } : variant;
      return { ...shape, variants: shape.variants.map(fillVariant) };
    }
    case "union": {
      const known = shape.options.filter(({ kind }) => kind !== "unknown");
      const others = samples.filter((sample) => known.every((option) => misfitOf(option, sample)));
      return mapParts(shape, (option) =>
        fill(option, option.kind === "unknown" ? others : samples.filter((sample) => !misfitOf(option, sample))),
      );
    }
    default:
      return mapParts(shape, (part) => fill(part, samples));
  }
}

function fillUnknown(shape: Unknown, samples: unknown[], pool: Pool, structs: Struct[]): Shape {
  const { rust } = shape;
  if (rust !== undefined) pool.set(rust, new Set([...(pool.get(rust) ?? []), ...samples]));
  const values = rust === undefined ? samples : [...pool.get(rust)!];
  const seen = shapeOfSamples(values, structs);
  if (seen.kind === "unknown") return shape;
  if (rust === undefined || (seen.kind !== "struct" && seen.kind !== "union")) return { ...shape, seen };
  const name = withoutPaths(rust);
  const namesake = structs.find((struct) => struct.name === name && areAllOf(struct, values));
  return { ...shape, seen: namesake ?? { ...seen, name } };
}

function fillStruct(
  shape: Struct,
  objects: Record<string, unknown>[],
  fill: (part: Shape, values: unknown[]) => Shape,
): Struct {
  const fields = shape.fields.map((field) => {
    const values = objects.filter((object) => Object.hasOwn(object, field.name)).map((object) => object[field.name]);
    return { ...field, shape: fill(field.shape, values) };
  });
  const more = (shape.others === "unlearned" ? fieldsOfSamples(objects) : [])
    .filter(({ name }) => !fields.some((field) => field.name === name))
    .map(({ name, shape: seen }) => ({ name, shape: unknown("only traces show it", { seen }), isOptional: true }));
  return { ...shape, fields: [...fields, ...more] };
}

function contentsOf(shape: Enum, variant: string, samples: unknown[]): unknown[] {
  const { tag, content } = shape;
  return samples
    .filter(isObject)
    .filter((sample) => variantNameIn(shape, sample) === variant)
    .map((sample) => {
      if (tag === undefined || content !== undefined) return sample[content ?? variant];
      return Object.fromEntries(Object.entries(sample).filter(([key]) => key !== tag));
    });
}
