import { isBytes } from "../values/forms.js";
import { isPlain, type Path } from "../values/paths.js";
import { propertyKey, stringLiteral } from "./names.js";

const LONG = 16;

/** A value as JavaScript on one line. `special` gives the code for any part that is not to be written as it is. */
export function valueCode(
  value: unknown,
  special?: (part: unknown, path: Path) => string | undefined,
  path: Path = [],
): string {
  const given = special?.(value, path);
  if (given !== undefined) return given;
  const inner = (part: unknown, step: string | number): string => valueCode(part, special, [...path, step]);
  if (typeof value === "string") return textCode(value);
  if (typeof value === "bigint") return `${value}n`;
  if (isBytes(value))
    return value.every((byte) => byte === 0) ? `new Uint8Array(${value.length})` : `Uint8Array.of(${value.join(", ")})`;
  if (Array.isArray(value)) {
    const items = value.map(inner);
    const isUniform = items.length > LONG && items.every((item) => item === items[0]);
    return isUniform ? `Array(${items.length}).fill(${items[0]})` : `[${items.join(", ")}]`;
  }
  if (!isPlain(value)) return String(value);
  const fields = Object.entries(value).map(([key, item]) => `${propertyKey(key)}: ${inner(item, key)}`);
  return fields.length === 0 ? "{}" : `{ ${fields.join(", ")} }`;
}

export function pathCode(path: Path): string {
  const stepCode = (step: string): string => (propertyKey(step) === step ? `.${step}` : `[${stringLiteral(step)}]`);
  return path.map((step) => (typeof step === "number" ? `[${step}]` : stepCode(step))).join("");
}

/** A long run of one character at its end is written as a repeat. */
function textCode(text: string): string {
  const characters = [...text];
  const last = characters.at(-1) ?? "";
  const start = characters.findLastIndex((character) => character !== last) + 1;
  const count = characters.length - start;
  if (count <= LONG) return stringLiteral(text);
  const repeat = `${stringLiteral(last)}.repeat(${count})`;
  return start === 0 ? repeat : `${stringLiteral(characters.slice(0, start).join(""))} + ${repeat}`;
}
