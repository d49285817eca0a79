// What a JavaScript value is in msgpack. Nothing here uses `instanceof`, which fails across realms, as under jest.
import { hashFromBytes, hashFromText, hashKind, type HashKind } from "../../protocol/index.js";

export function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value);
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return tagOf(value) === "[object Object]";
}

/** The pairs of an object or a Map. Null for anything else. */
export function pairsOf(value: unknown): [unknown, unknown][] | null {
  if (isObject(value)) return Object.entries(value);
  return tagOf(value) === "[object Map]" ? [...(value as Map<unknown, unknown>)] : null;
}

/** Null unless it is a hash: as bytes, as a list of them, or as text. */
export function kindOfHash(value: unknown): HashKind | null {
  try {
    return hashKind(typeof value === "string" ? hashFromText(value) : hashFromBytes(value));
  } catch {
    return null;
  }
}

function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value);
}
