import { hashTypeNames } from "../model/hashes.js";
import type { Shape } from "../model/shape.js";

const MAX_LISTED = 12;

/** What belongs in a place, in words that follow "must be". */
export function expectationOf(shape: Shape): string {
  switch (shape.kind) {
    case "unknown":
      return shape.among?.map(withArticle).join(" or ") ?? "a value";
    case "any":
    case "ref":
      return "a value";
    case "null":
      return "null";
    case "boolean":
      return "true or false";
    case "float":
      return "a number";
    case "integer":
      if (Number.isSafeInteger(shape.max)) return `a whole number from ${shape.min} to ${shape.max}`;
      return Number.isSafeInteger(shape.min) ? `a whole number, ${shape.min} or more` : "a whole number";
    case "string": {
      const { minLength = 0, maxLength } = shape;
      if (minLength === 1 && maxLength === 1) return "one character";
      if (maxLength !== undefined) return `a string of ${minLength} to ${maxLength} characters`;
      return minLength > 0 ? `a string of ${minLength} or more characters` : "a string";
    }
    case "literal":
      return JSON.stringify(shape.value);
    case "bytes":
      return shape.length === undefined ? "bytes" : `${shape.length} bytes`;
    case "hash":
      return withArticle(hashTypeNames(shape.kinds).join(" or "));
    case "option":
      return `${expectationOf(shape.of)}, or null`;
    case "list":
      return shape.length === undefined ? "an array" : `an array of length ${shape.length}`;
    case "tuple":
      return `an array of length ${shape.items.length}`;
    case "map":
      return "an object";
    case "struct":
      return `an object { ${listed(shape.fields.map(({ name, isOptional }) => name + (isOptional ? "?" : "")))} }`;
    case "enum": {
      if (shape.tag !== undefined) return `an object with the field ${JSON.stringify(shape.tag)}`;
      const written = shape.variants.map(({ name, shape }) => (shape ? `{ ${name}: … }` : JSON.stringify(name)));
      return `one of ${listed(written)}`;
    }
    case "union":
      return listed([...new Set(shape.options.map(expectationOf))], " or ");
    case "client":
      return withArticle(shape.name);
    case "recursive":
      return expectationOf(shape.shape);
  }
}

export function withArticle(noun: string): string {
  return `${/^[aeio]/i.test(noun) ? "an" : "a"} ${noun}`;
}

function listed(items: string[], separator = ", "): string {
  return [...items.slice(0, MAX_LISTED), ...(items.length > MAX_LISTED ? ["…"] : [])].join(separator);
}
