import { pack, unpack } from "../../protocol/index.js";

export function encode(value: unknown, what: string): Uint8Array {
  try {
    const bytes = pack(value ?? null);
    checkSurvives(value);
    return bytes;
  } catch (error) {
    throw new TypeError(`${what} cannot be written as msgpack: ${(error as Error).message}`);
  }
}

/** From a copy, since binary fields are views of what they were read from. */
export function decode(bytes: Uint8Array): unknown {
  return unpack(new Uint8Array(bytes));
}

/** msgpack would write each of these as an empty map, and lose its content in silence. */
function checkSurvives(value: unknown): void {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return;
  if (value instanceof Promise) throw new TypeError("it holds a promise. Was an await left out?");
  if (value instanceof Map || value instanceof Set) {
    throw new TypeError(`it holds a ${value.constructor.name}. Use an array or a plain object.`);
  }
  Object.values(value).forEach(checkSurvives);
}
