import { HASH_KINDS } from "../model/hashes.js";
import { unionOf, unknown, type Field, type Shape } from "../model/shape.js";
import { isBytes, isObject, kindOfHash } from "../values/forms.js";

type Fields = Record<string, unknown>;

const TAGS = ["type", "kind", "tag"];
/** Objects with more sets of keys than this, and no tag, are taken for a map. */
const MAX_FORMS = 8;
/** The client's types, by their sorted fields. */
const CLIENT_TYPES = new Map([
  ["entry signed_action", "Record"],
  ["hashed signature", "SignedActionHashed"],
  ["author base create_link_hash link_type tag target timestamp zome_index", "Link"],
]);

/** The narrowest plain shape that all these values have. An undefined one stands for a value that was not kept. */
export function shapeOfSamples(all: unknown[]): Shape {
  const samples = all.filter((sample) => sample !== undefined && sample !== null);
  const has = (type: string): boolean => samples.some((sample) => typeof sample === type);
  const lists = samples.filter((sample) => Array.isArray(sample));
  const options: Shape[] = [
    ...(has("boolean") ? [{ kind: "boolean" } as const] : []),
    ...(has("number") ? [{ kind: "float" } as const] : []),
    ...(has("string") ? [{ kind: "string" } as const] : []),
    ...shapesOfBytes(samples.filter(isBytes)),
    ...(lists.length > 0 ? [{ kind: "list", of: shapeOfSamples(lists.flat()) } as const] : []),
    ...shapesOfObjects(samples.filter(isObject)),
  ];
  const shape = options.length > 0 ? unionOf(options) : unknown("no trace shows a value here");
  return all.includes(null) ? { kind: "option", of: shape } : shape;
}

/** Each key that any of the objects has. It is optional unless they all have it. */
export function fieldsOfSamples(objects: Fields[]): Field[] {
  return [...new Set(objects.flatMap(Object.keys))].map((name) => {
    const values = objects.filter((object) => Object.hasOwn(object, name)).map((object) => object[name]);
    return { name, shape: shapeOfSamples(values), isOptional: values.length < objects.length };
  });
}

function shapesOfBytes(samples: Uint8Array[]): Shape[] {
  if (samples.length === 0) return [];
  const kinds = new Set(samples.map(kindOfHash));
  return [kinds.has(null) ? { kind: "bytes" } : { kind: "hash", kinds: HASH_KINDS.filter((kind) => kinds.has(kind)) }];
}

/** Serde writes every field of a struct, so objects with other keys are other variants, or else a map. */
function shapesOfObjects(objects: Fields[]): Shape[] {
  const forms = groupBy(objects, (object) => Object.keys(object).sort().join(" "));
  const tag = TAGS.find((key) => forms.size > 1 && objects.every((object) => typeof object[key] === "string"));
  if (tag !== undefined) {
    return [...groupBy(objects, (object) => object[tag] as string)].map(([value, group]) => {
      const literal: Shape = { kind: "literal", value };
      return structOf(
        fieldsOfSamples(group).map((field) => (field.name === tag ? { ...field, shape: literal } : field)),
      );
    });
  }
  const keys = objects.flatMap(Object.keys);
  if (forms.size > MAX_FORMS || forms.has("") || keys.some((key) => /^\d+$/.test(key) || kindOfHash(key))) {
    return [{ kind: "map", key: { kind: "string" }, value: shapeOfSamples(objects.flatMap(Object.values)) }];
  }
  return [...forms].map(([form, group]) => {
    const name = CLIENT_TYPES.get(form);
    return name ? { kind: "client", name } : structOf(fieldsOfSamples(group));
  });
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
