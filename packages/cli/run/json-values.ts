import { hashFromBytes, hashFromText, hashToBytes } from "../../protocol/index.js";
import { clipped, isHashText } from "../../trace/index.js";

const MAX_NESTING = 64;

/** JSON as a zome takes it. A hash's text becomes its bytes; `{ "$text": … }` and `{ "$bytes": base64 }` say which is meant. */
export function payloadOf(json: unknown, depth = 0): unknown {
  if (depth > MAX_NESTING) throw new RangeError(`\`args\` is nested more than ${MAX_NESTING} deep.`);
  if (typeof json === "string") return isHashText(json) ? hashToBytes(hashFromText(json)) : json;
  if (json === Infinity || json === -Infinity) throw new RangeError("`args` holds a number too large for 64 bits.");
  if (typeof json !== "object" || json === null) return json;
  if (Array.isArray(json)) return json.map((item) => payloadOf(item, depth + 1));
  const fields = Object.entries(json);
  const [key, value] = fields.length === 1 ? fields[0] : [];
  if (key === "$text" && typeof value === "string") return value;
  if (key === "$bytes" && typeof value === "string") return bytesIn(value);
  return Object.fromEntries(fields.map(([name, item]) => [name, payloadOf(item, depth + 1)]));
}

/** Hashes become text, and other bytes a list of numbers, which a zome takes back as they are. */
export function jsonOf(value: unknown): unknown {
  if (value instanceof Uint8Array) return hashIn(value) ?? [...value];
  if (typeof value !== "object" || value === null || value instanceof Date) return value ?? null;
  if (Array.isArray(value)) return value.map(jsonOf);
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, jsonOf(item)]));
}

/** Node would skip whatever is not base64. */
function bytesIn(base64: string): Uint8Array {
  if (/^[\w+/\s-]*={0,2}$/.test(base64.trimEnd())) return new Uint8Array(Buffer.from(base64, "base64"));
  throw new TypeError(`\`$bytes\` must be base64, but it is ${JSON.stringify(clipped(base64, 40))}.`);
}

function hashIn(bytes: Uint8Array): string | null {
  try {
    return bytes.length === 39 ? hashFromBytes(bytes) : null;
  } catch {
    return null;
  }
}
