import { hashFromBytes } from "../../protocol/index.js";
import { hashTypeNames, sampleHash } from "../model/hashes.js";
import { writtenVariant } from "../model/parts.js";
import type { Shape } from "../model/shape.js";

export type JsonSchema = { [keyword: string]: unknown };

const BYTE = { type: "integer", minimum: 0, maximum: 255 };
/** Of a hash's text, those that name its kind and those that follow. */
const [PREFIX_LETTERS, OTHER_LETTERS] = [5, 48];

/** Draft 2020-12, for the value in JSON as `fermata run` takes it: a hash as text, other bytes as a list of numbers. */
export function jsonSchemaOf(whole: Shape): JsonSchema {
  const definitions: Record<string, JsonSchema> = {};

  function write(shape: Shape, scope: ReadonlyMap<string, string>): JsonSchema {
    const inner = (part: Shape): JsonSchema => write(part, scope);
    const title = "name" in shape && shape.name !== undefined ? { title: shape.name } : {};
    switch (shape.kind) {
      case "unknown":
        if (shape.seen) return { ...inner(shape.seen), description: "As seen in traces." };
        return {
          ...(shape.among && { type: shape.among.flatMap((type) => (type === "object" ? ["object", "array"] : type)) }),
          description: `Unknown: ${shape.why}.`,
        };
      case "any":
        return {};
      case "null":
      case "boolean":
        return { type: shape.kind };
      case "float":
        return { type: "number" };
      case "integer":
        return { type: "integer", minimum: exactOrNone(shape.min), maximum: exactOrNone(shape.max) };
      case "string":
        return { type: "string", minLength: shape.minLength, maxLength: shape.maxLength };
      case "literal":
        return { const: shape.value };
      case "bytes":
        return { type: "array", items: BYTE, minItems: shape.length, maxItems: shape.length };
      case "hash": {
        const prefixes = shape.kinds.map((kind) => hashFromBytes(sampleHash(kind)).slice(0, PREFIX_LETTERS));
        const pattern = `^(${prefixes.join("|")})[A-Za-z0-9_-]{${OTHER_LETTERS}}$`;
        return { title: hashTypeNames(shape.kinds).join(" or "), type: "string", pattern };
      }
      case "option":
        return { anyOf: [inner(shape.of), { type: "null" }] };
      case "list":
        return { type: "array", items: inner(shape.of), minItems: shape.length, maxItems: shape.length };
      case "tuple": {
        const { length } = shape.items;
        const prefixItems = length > 0 ? shape.items.map(inner) : undefined;
        return { ...title, type: "array", prefixItems, minItems: length, maxItems: length };
      }
      case "map":
        return { type: "object", propertyNames: inner(shape.key), additionalProperties: inner(shape.value) };
      case "struct":
        return {
          ...title,
          type: "object",
          properties: Object.fromEntries(shape.fields.map((field) => [field.name, inner(field.shape)])),
          required: shape.fields.filter(({ isOptional }) => !isOptional).map(({ name }) => name),
          additionalProperties: shape.others === "refused" ? false : undefined,
        };
      case "enum":
        if (shape.variants.length === 0) return { ...title, not: {} };
        if (shape.tag === undefined && shape.variants.every((variant) => !variant.shape)) {
          return { ...title, type: "string", enum: shape.variants.map(({ name }) => name) };
        }
        return { ...title, oneOf: shape.variants.map((variant) => inner(writtenVariant(shape, variant))) };
      case "union":
        return { ...title, anyOf: shape.options.map(inner) };
      case "client":
        return { ...title, description: "As @holochain/client declares it." };
      case "recursive": {
        const id = `recursive${Object.keys(definitions).length + 1}`;
        definitions[id] = {};
        definitions[id] = write(shape.shape, new Map([...scope, [shape.key, id]]));
        return { $ref: `#/$defs/${id}` };
      }
      case "ref":
        return { $ref: `#/$defs/${scope.get(shape.key)}` };
    }
  }

  const schema = write(whole, new Map());
  // The round trip drops the keywords that are undefined.
  return JSON.parse(JSON.stringify({ ...schema, ...(Object.keys(definitions).length > 0 && { $defs: definitions }) }));
}

/** The ends of a 64-bit range would be rounded. */
function exactOrNone(bound: number): number | undefined {
  return Number.isSafeInteger(bound) ? bound : undefined;
}
