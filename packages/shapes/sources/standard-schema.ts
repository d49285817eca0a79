import type { StandardJSONSchemaV1, StandardSchemaV1 } from "@standard-schema/spec";
import type { HashKind } from "../../protocol/index.js";
import { HASH_KINDS, sampleHash } from "../model/hashes.js";
import { integerNamed, unionOf, unknown, type Shape } from "../model/shape.js";
import { isObject } from "../values/forms.js";

/** The part of JSON Schema that says what form a value has. `binary` is ours. */
interface JsonSchema {
  $ref?: string;
  $defs?: Record<string, JsonSchema>;
  type?: string | string[];
  const?: unknown;
  enum?: unknown[];
  anyOf?: JsonSchema[];
  oneOf?: JsonSchema[];
  properties?: Record<string, JsonSchema>;
  required?: string[];
  additionalProperties?: JsonSchema | boolean;
  propertyNames?: JsonSchema;
  items?: JsonSchema;
  prefixItems?: JsonSchema[];
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  minLength?: number;
  maxLength?: number;
  binary?: Shape;
}

/** The shape of a TypeScript zome's schema, through Standard JSON Schema, which Zod and ArkType implement. */
export function shapeOfSchema(schema: unknown): Shape {
  if (schema === undefined) return unknown("it has no schema");
  const { vendor, jsonSchema } = (schema as StandardJSONSchemaV1)["~standard"];
  if (!jsonSchema) return binaryShapeOf(schema) ?? unknown(`its schema, from ${vendor}, does not give a JSON Schema`);
  try {
    const root = jsonSchema.input({ target: "draft-2020-12", libraryOptions: ZOD_OPTIONS }) as JsonSchema;
    const shape = read({ $ref: "#" }, root, new Map());
    // msgpack has no undefined, so a zome takes null for it.
    return shape.kind !== "option" && takes(schema, undefined) ? { kind: "option", of: shape } : shape;
  } catch (error) {
    return unknown(`its schema has no JSON Schema (${(error as Error).message})`);
  }
}

/** JSON Schema cannot speak of bytes, so wherever Zod has nothing to say, the schema is tried with some. */
const ZOD_OPTIONS = {
  unrepresentable: "any",
  override({ zodSchema, jsonSchema }: { zodSchema: unknown; jsonSchema: JsonSchema }): void {
    if (Object.keys(jsonSchema).every((key) => key === "description")) jsonSchema.binary = binaryShapeOf(zodSchema);
  },
};

function binaryShapeOf(schema: unknown): Shape | undefined {
  if (takes(schema, "text") || takes(schema, {})) return undefined;
  if (takes(schema, Uint8Array.of(0xff))) return { kind: "bytes" };
  const kinds: HashKind[] = HASH_KINDS.filter((kind) => takes(schema, sampleHash(kind)));
  return kinds.length > 0 ? { kind: "hash", kinds } : undefined;
}

function takes(schema: unknown, value: unknown): boolean {
  try {
    const result = (schema as StandardSchemaV1)["~standard"].validate(value);
    // The answer of a schema that has to wait comes too late.
    if ("then" in result) result.catch(() => {});
    return !("then" in result) && !result.issues;
  } catch {
    return false;
  }
}

/** `open` has the references that are being read, each with whether it has been met within itself. */
function read(schema: JsonSchema, root: JsonSchema, open: Map<string, boolean>): Shape {
  const inner = (part: JsonSchema): Shape => read(part, root, open);
  const { $ref: key, type } = schema;
  if (key !== undefined) {
    if (open.has(key)) {
      open.set(key, true);
      return { kind: "ref", key };
    }
    open.set(key, false);
    const shape = inner(key === "#" ? root : (root.$defs?.[key.replace("#/$defs/", "")] ?? {}));
    const recurs = open.get(key);
    open.delete(key);
    return recurs ? { kind: "recursive", key, shape } : shape;
  }
  const values = "const" in schema ? [schema.const] : schema.enum;
  const options =
    values?.map(literalOf) ??
    (schema.anyOf ?? schema.oneOf)?.map(inner) ??
    (Array.isArray(type) ? type.map((one) => inner({ ...schema, type: one })) : undefined);
  if (options) {
    const present = options.filter(({ kind }) => kind !== "null");
    if (present.length === 0 || present.length === options.length) return unionOf(options);
    return { kind: "option", of: unionOf(present) };
  }
  switch (type) {
    case "null":
    case "boolean":
      return { kind: type };
    case "number":
      return { kind: "float" };
    case "integer": {
      const widest = integerNamed("i64")!;
      const min = schema.minimum ?? (schema.exclusiveMinimum ?? widest.min) + 1;
      return { kind: "integer", min, max: schema.maximum ?? (schema.exclusiveMaximum ?? widest.max) - 1 };
    }
    case "string":
      return { kind: "string", minLength: schema.minLength, maxLength: schema.maxLength };
    case "array":
      if (!schema.prefixItems) return { kind: "list", of: inner(schema.items ?? {}) };
      return schema.items
        ? unknown("it is a tuple with a rest")
        : { kind: "tuple", items: schema.prefixItems.map(inner) };
    case "object":
      return readObject(schema, inner);
    default:
      return schema.binary ?? unknown("its schema does not say what it takes");
  }
}

function readObject(schema: JsonSchema, inner: (part: JsonSchema) => Shape): Shape {
  const { properties, required = [], additionalProperties: more, propertyNames = { type: "string" } } = schema;
  if (!properties) return { kind: "map", key: inner(propertyNames), value: inner(isObject(more) ? more : {}) };
  const fields = Object.entries(properties).map(([name, part]) => ({
    name,
    shape: inner(part),
    isOptional: !required.includes(name),
  }));
  return { kind: "struct", fields, others: more === false ? "refused" : more ? "unlearned" : "ignored" };
}

function literalOf(value: unknown): Shape {
  if (value === null) return { kind: "null" };
  const isScalar = typeof value === "string" || typeof value === "number" || typeof value === "boolean";
  return isScalar ? { kind: "literal", value } : unknown("it is a constant object");
}
