import type { Json } from "../format.js";
import type { Names } from "../names.js";
import { clipped, isHashText } from "../wording.js";

const MAX_LENGTH = 90;
const MAX_DEPTH = 2;

/** A payload in one short line, with hashes by name. */
export function preview(value: Json, names: Names): string {
  return clipped(spell(value, names, 0), MAX_LENGTH);
}

function spell(value: Json, names: Names, depth: number): string {
  if (typeof value === "string") {
    return isHashText(value) ? names.label(value) : `"${clipped(value, MAX_LENGTH)}"`;
  }
  if (value === null || typeof value !== "object") return String(value);
  const isList = Array.isArray(value);
  const parts: string[] = [];
  let length = 0;
  for (const [key, item] of Object.entries(value)) {
    if (depth >= MAX_DEPTH) return isList ? "[…]" : "{…}";
    if (length > MAX_LENGTH) break;
    const part = (isList ? "" : `${isHashText(key) ? names.label(key) : key}: `) + spell(item, names, depth + 1);
    parts.push(part);
    length += part.length;
  }
  return isList ? `[${parts.join(", ")}]` : parts.length > 0 ? `{ ${parts.join(", ")} }` : "{}";
}
