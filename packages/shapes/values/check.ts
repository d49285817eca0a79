import { stepTo, unfold, writtenVariant } from "../model/parts.js";
import type { Enum, Shape, ShapeOf, Struct } from "../model/shape.js";
import { expectationOf } from "./expectation.js";
import { isBytes, isObject, kindOfHash, pairsOf } from "./forms.js";
import { nearestName } from "./nearest.js";

/** The first place at which a value departs from its shape. */
export interface Misfit {
  /** As code writes it, without the value's own name: `.items[2].price`. */
  path: string;
  fault: "wrong" | "missing" | "stray";
  /** Words that follow "must be". For a stray field, they are about the object that has it. */
  expected: string;
  found?: unknown;
  /** A name in the value, and the one in the shape that was probably meant. */
  slip?: { given: string; meant: string };
}

/**
 * Null if the value fits. It allows what serde does beyond the usual spelling, such as a hash as text or a struct as an
 * array, so that it points at the fault that the zome saw. Whatever is unknown fits.
 */
export function misfitOf(shape: Shape, value: unknown, path = ""): Misfit | null {
  const wrong = (): Misfit => ({ path, fault: "wrong", expected: expectationOf(shape), found: value });
  switch (shape.kind) {
    case "option": {
      const misfit = value === null || value === undefined ? null : misfitOf(shape.of, value, path);
      return misfit?.path === path ? { ...misfit, expected: expectationOf(shape) } : misfit;
    }
    case "list": {
      const items = isBytes(value) && (shape.takesBytes || value.length === 0) ? [...value] : value;
      if (!Array.isArray(items) || items.length !== (shape.length ?? items.length)) return wrong();
      return firstMisfit(items, (item, index) => misfitOf(shape.of, item, path + stepTo(index)));
    }
    case "tuple":
      if (!Array.isArray(value) || value.length !== shape.items.length) return wrong();
      return firstMisfit(shape.items, (item, index) => misfitOf(item, value[index], path + stepTo(index)));
    case "map": {
      const pairs = pairsOf(value);
      return pairs ? firstMisfit(pairs, (pair) => misfitOfPair(shape, pair, path)) : wrong();
    }
    case "struct":
      if (isObject(value)) return misfitOfFields(shape, value, path);
      return Array.isArray(value) && fitsInOrder(shape, value) ? null : wrong();
    case "enum":
      return misfitOfVariant(shape, value, path, wrong);
    case "union": {
      const misfits = shape.options.map((option) => misfitOf(option, value, path));
      if (misfits.includes(null)) return null;
      // An option that fails further in is the one that was meant, unless others get as far.
      const within = misfits.filter((misfit) => misfit!.path !== path);
      const names = shape.options.flatMap((option) => (option.kind === "literal" ? [String(option.value)] : []));
      return within.length === 1 ? within[0] : { ...wrong(), slip: slipOf(value, names) };
    }
    case "recursive":
      return misfitOf(unfold(shape), value, path);
    default:
      return fitsLeaf(shape, value) ? null : wrong();
  }
}

function fitsLeaf(shape: Shape, value: unknown): boolean {
  switch (shape.kind) {
    case "unknown":
      return !shape.among || (value !== null && shape.among.some((type) => typeof value === type));
    case "null":
      return value === null || value === undefined;
    case "boolean":
      return typeof value === "boolean";
    case "float":
      return typeof value === "number" || typeof value === "bigint";
    case "integer":
      // The client writes a number past 2^53 as a float.
      return (
        (Number.isSafeInteger(value) || typeof value === "bigint") && isWithin(Number(value), shape.min, shape.max)
      );
    case "string": {
      const text = isBytes(value) ? Buffer.from(value).toString() : value;
      if (typeof text !== "string" || (isBytes(value) && !Buffer.from(text).equals(value))) return false;
      return isWithin([...text].length, shape.minLength, shape.maxLength);
    }
    case "literal":
      return value === shape.value;
    case "bytes": {
      if (typeof value === "string") return shape.length === undefined;
      const isList = Array.isArray(value) && value.every((item) => Number.isInteger(item) && isWithin(item, 0, 255));
      return (isBytes(value) || isList) && isWithin(value.length, shape.length, shape.length);
    }
    case "hash":
      return (typeof value !== "string" || shape.takesText === true) && shape.kinds.includes(kindOfHash(value)!);
    default:
      return true;
  }
}

function misfitOfPair(shape: ShapeOf<"map">, [key, value]: [unknown, unknown], path: string): Misfit | null {
  const ofKey = misfitOf(shape.key, key, path);
  if (ofKey) return { ...ofKey, path, expected: `a map in which each key is ${expectationOf(shape.key)}` };
  return misfitOf(shape.value, value, path + stepTo(typeof key === "number" ? key : String(key)));
}

/** In serde's order: what is there first, and then what is missing. */
function misfitOfFields(shape: Struct, value: Record<string, unknown>, path: string): Misfit | null {
  const keys = Object.keys(value);
  const absent = shape.fields.filter(({ name }) => !keys.includes(name));
  const strays = keys.filter((key) => !shape.fields.some(({ name }) => name === key));
  const present = firstMisfit(keys, (key) => {
    const field = shape.fields.find(({ name }) => name === key);
    if (field) return misfitOf(field.shape, value[key], path + stepTo(key));
    if (shape.others !== "refused") return null;
    const slip = slipOf(
      key,
      absent.map(({ name }) => name),
    );
    return { path: path + stepTo(key), fault: "stray", expected: expectationOf(shape), slip };
  });
  const missing = absent.find(({ isOptional }) => !isOptional);
  if (present || !missing) return present;
  return missingField(path, missing.name, missing.shape, strays);
}

function missingField(path: string, name: string, shape: Shape, strays: string[]): Misfit {
  const given = nearestName(name, strays);
  const slip = given === undefined ? undefined : { given, meant: name };
  return { path: path + stepTo(name), fault: "missing", expected: expectationOf(shape), slip };
}

function fitsInOrder({ fields, others }: Struct, items: unknown[]): boolean {
  if (others === "unlearned" || items.length > fields.length) return false;
  return fields.every(({ shape, isOptional }, at) =>
    at < items.length ? !misfitOf(shape, items[at]) : isOptional && shape.kind !== "option",
  );
}

function misfitOfVariant(shape: Enum, value: unknown, path: string, wrong: () => Misfit): Misfit | null {
  const names = shape.variants.map(({ name }) => name);
  const given = variantNameIn(shape, value);
  const variant = shape.variants.find(({ name }) => name === given);
  if (variant) {
    const isUnitWithNull = shape.tag === undefined && !variant.shape && isObject(value) && value[variant.name] === null;
    const misfit = isUnitWithNull ? null : misfitOf(writtenVariant(shape, variant), value, path);
    return misfit?.path === path ? wrong() : misfit;
  }
  if (shape.tag === undefined || !isObject(value)) return { ...wrong(), slip: slipOf(given, names) };
  const tags: Shape = { kind: "enum", variants: names.map((name) => ({ name })) };
  if (!Object.hasOwn(value, shape.tag)) return missingField(path, shape.tag, tags, Object.keys(value));
  const slip = slipOf(given, names);
  return { path: path + stepTo(shape.tag), fault: "wrong", expected: expectationOf(tags), found: given, slip };
}

/** What stands where the variant's name belongs. */
export function variantNameIn({ tag }: Enum, value: unknown): unknown {
  if (!isObject(value)) return tag === undefined ? value : undefined;
  if (tag !== undefined) return value[tag];
  const keys = Object.keys(value);
  return keys.length === 1 ? keys[0] : undefined;
}

function slipOf(given: unknown, names: string[]): Misfit["slip"] {
  const meant = typeof given === "string" ? nearestName(given, names) : undefined;
  return meant === undefined ? undefined : { given: given as string, meant };
}

function firstMisfit<Item>(items: Item[], check: (item: Item, index: number) => Misfit | null): Misfit | null {
  for (const [index, item] of items.entries()) {
    const misfit = check(item, index);
    if (misfit) return misfit;
  }
  return null;
}

function isWithin(value: number, min = -Infinity, max = Infinity): boolean {
  return value >= min && value <= max;
}
