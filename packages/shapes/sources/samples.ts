import { clientTypeWith } from "../model/client-types.js";
import { HASH_KINDS } from "../model/hashes.js";
import { unionOf, unknown, type Field, type Shape, type Struct } from "../model/shape.js";
import { misfitOf } from "../values/check.js";
import { isBytes, isObject, kindOfHash } from "../values/forms.js";

type Fields = Record<string, unknown>;

const TAGS = ["type", "kind", "tag"];
/** Objects with more sets of keys than this, and no tag, are taken for a map. */
const MAX_FORMS = 8;

/**
 * The narrowest plain shape that all these values have. An undefined one stands for a value that was not kept.
 * @param known The app's learned structs. Objects that are of just one of them get its shape, which says more than they do.
 */
export function shapeOfSamples(all: unknown[], known: Struct[] = []): Shape {
  const samples = all.filter((sample) => sample !== undefined && sample !== null);
  const has = (type: string): boolean => samples.some((sample) => typeof sample === type);
  const lists = samples.filter((sample) => Array.isArray(sample));
  const options: Shape[] = [
    ...(has("boolean") ? [{ kind: "boolean" } as const] : []),
    ...(has("number") ? [{ kind: "float" } as const] : []),
    ...(has("string") ? [{ kind: "string" } as const] : []),
    ...shapesOfBytes(samples.filter(isBytes)),
    ...(lists.length > 0 ? [{ kind: "list", of: shapeOfSamples(lists.flat(), known) } as const] : []),
    ...shapesOfObjects(samples.filter(isObject), known),
  ];
  const shape = options.length > 0 ? unionOf(options) : unknown("no trace shows a value here");
  return all.includes(null) ? { kind: "option", of: shape } : shape;
}

/** Each key that any of the objects has. It is optional unless they all have it. */
export function fieldsOfSamples(objects: Fields[], known: Struct[] = []): Field[] {
  return [...new Set(objects.flatMap(Object.keys))].map((name) => {
    const values = objects.filter((object) => Object.hasOwn(object, name)).map((object) => object[name]);
    return { name, shape: shapeOfSamples(values, known), isOptional: values.length < objects.length };
  });
}

function shapesOfBytes(samples: Uint8Array[]): Shape[] {
  if (samples.length === 0) return [];
  const kinds = new Set(samples.map(kindOfHash));
  return [kinds.has(null) ? { kind: "bytes" } : { kind: "hash", kinds: HASH_KINDS.filter((kind) => kinds.has(kind)) }];
}

/** Serde writes every field of a struct, so objects with other keys are other variants, or else a map. */
function shapesOfObjects(objects: Fields[], known: Struct[]): Shape[] {
  const forms = groupBy(objects, (object) => Object.keys(object).sort().join(" "));
  const tag = TAGS.find((key) => forms.size > 1 && objects.every((object) => typeof object[key] === "string"));
  if (tag !== undefined) {
    return [...groupBy(objects, (object) => object[tag] as string)].map(([value, group]) => {
      const literal: Shape = { kind: "literal", value };
      return structOf(
        fieldsOfSamples(group, known).map((field) => (field.name === tag ? { ...field, shape: literal } : field)),
      );
    });
  }
  const keys = objects.flatMap(Object.keys);
  if (forms.size > MAX_FORMS || forms.has("") || keys.some((key) => /^\d+$/.test(key) || kindOfHash(key))) {
    return [{ kind: "map", key: { kind: "string" }, value: shapeOfSamples(objects.flatMap(Object.values), known) }];
  }
  return [...forms.values()].map((group) => {
    const name = clientTypeWith(Object.keys(group[0]));
    if (name) return { kind: "client", name };
    const fitting = known.filter((struct) => areAllOf(struct, group));
    return fitting.length === 1 ? fitting[0] : structOf(fieldsOfSamples(group, known));
  });
}

/** Whether the objects have this struct's fields, no others, and values that it takes. */
export function areAllOf(struct: Struct, values: unknown[]): boolean {
  const { fields } = struct;
  return values.every(
    (value) =>
      isObject(value) &&
      Object.keys(value).length === fields.length &&
      fields.every(({ name }) => Object.hasOwn(value, name)) &&
      !misfitOf(struct, value),
  );
}

function structOf(fields: Field[]): Shape {
  return { kind: "struct", fields, others: "ignored" };
}

function groupBy(objects: Fields[], keyOf: (object: Fields) => string): Map<string, Fields[]> {
  const groups = new Map<string, Fields[]>();
  for (const object of objects) {
    const key = keyOf(object);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(object);
  }
  return groups;
}
