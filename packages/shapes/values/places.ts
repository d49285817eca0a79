import { unfold, writtenVariant } from "../model/parts.js";
import type { Shape } from "../model/shape.js";
import { misfitOf } from "./check.js";
import { isObject } from "./forms.js";
import type { Leaf, Path } from "./paths.js";

/** A part of a value, with the shape that it has there. `field` is the nearest field's name. */
export interface Place extends Leaf {
  shape: Shape;
  field?: string;
}

/** Every place at which another value could stand, outer ones first. An option and its content share a path. */
export function placesIn(shape: Shape, value: unknown, path: Path = [], field?: string): Place[] {
  const here = { shape, value, path, field };
  const within = (part: Shape): Place[] => placesIn(part, value, path, field);
  const fitting = (options: Shape[]): Place[] =>
    options
      .filter((one) => !misfitOf(one, value))
      .slice(0, 1)
      .flatMap(within);
  const items = Array.isArray(value) ? value : [];
  switch (shape.kind) {
    case "null":
    case "literal":
      return [];
    case "recursive":
      return within(unfold(shape));
    case "unknown":
      return shape.seen ? within(shape.seen) : [];
    case "option":
      return value === null || value === undefined ? [here] : [here, ...within(shape.of)];
    case "union":
      return [here, ...fitting(shape.options)];
    case "enum":
      return [here, ...fitting(shape.variants.map((variant) => writtenVariant(shape, variant)))];
    case "list":
      return [here, ...items.flatMap((item, index) => placesIn(shape.of, item, [...path, index], field))];
    case "tuple":
      return shape.items.flatMap((item, index) => placesIn(item, items[index], [...path, index], field));
    case "map": {
      const pairs = isObject(value) ? Object.entries(value) : [];
      return [here, ...pairs.flatMap(([key, item]) => placesIn(shape.value, item, [...path, key], field))];
    }
    case "struct":
      if (!isObject(value)) return [here];
      return shape.fields.flatMap(({ name, shape }) => placesIn(shape, value[name], [...path, name], name));
    default:
      return [here];
  }
}
