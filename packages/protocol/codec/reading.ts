// Checked readers of decoded msgpack. Each gives a value of its type or throws a TypeError.
import { hashFromBytes, hashFromText } from "../crypto/hashes.js";
import type { Hash, HashKind, Timestamp } from "../model/hashes.js";

export type Fields = Readonly<Record<string, unknown>>;

export function readFields(value: unknown, what: string): Fields {
  if (typeof value === "object" && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value)) {
    return value as Fields;
  }
  throw mismatch(`${what} (a map)`, value);
}

export function readList<Item>(value: unknown, readItem: (item: unknown, index: number) => Item): Item[] {
  if (Array.isArray(value)) return value.map(readItem);
  throw mismatch("a list", value);
}

export function readTuple(value: unknown, length: number): unknown[] {
  if (Array.isArray(value) && value.length === length) return value;
  throw mismatch(`a list of ${length}`, value);
}

export function readOptional<Value>(value: unknown, read: (value: unknown) => Value): Value | null {
  return value === null || value === undefined ? null : read(value);
}

export function readText(value: unknown): string {
  if (typeof value === "string") return value;
  throw mismatch("a string", value);
}

export function readBoolean(value: unknown): boolean {
  if (typeof value === "boolean") return value;
  throw mismatch("true or false", value);
}

export function readCount(value: unknown): number {
  if (Number.isInteger(value) && (value as number) >= 0) return value as number;
  throw mismatch("a whole number", value);
}

/** Rust's `Timestamp::MAX` and `MIN` lie outside what a number holds exactly, and become the nearest that it does. */
export function readTimestamp(value: unknown): Timestamp {
  if (!Number.isInteger(value)) throw mismatch("a timestamp", value);
  return Math.max(Number.MIN_SAFE_INTEGER, Math.min(value as number, Number.MAX_SAFE_INTEGER));
}

/** Like serde, takes a list of byte values too. */
export function readBytes(value: unknown): Uint8Array {
  if (ArrayBuffer.isView(value)) return value as Uint8Array;
  if (Array.isArray(value) && value.every((byte) => byte === (byte & 0xff))) return Uint8Array.from(value);
  throw mismatch("bytes", value);
}

export function readFixedBytes(value: unknown, length: number): Uint8Array {
  const bytes = readBytes(value);
  if (bytes.length === length) return bytes;
  throw mismatch(`${length} bytes`, bytes);
}

export function readHash<Kind extends HashKind>(value: unknown, ...kinds: Kind[]): Hash<Kind> {
  return typeof value === "string" ? hashFromText(value, ...kinds) : hashFromBytes(value, ...kinds);
}

export function readChoice<const Name extends string>(value: unknown, names: readonly Name[]): Name {
  if (names.includes(value as Name)) return value as Name;
  throw mismatch(`one of ${names.join(", ")}`, value);
}

/** A Rust enum in serde's default form: the bare name, or a map of the name to its content. */
export function readVariant<const Name extends string>(value: unknown, names: readonly Name[]): [Name, unknown] {
  if (typeof value !== "object" || value === null) return [readChoice(value, names), undefined];
  const name = readChoice(Object.keys(value)[0], names);
  return [name, (value as Fields)[name]];
}

export function mismatch(expected: string, value: unknown): TypeError {
  return new TypeError(`Expected ${expected}, got ${describe(value)}`);
}

function describe(value: unknown): string {
  if (ArrayBuffer.isView(value)) return `${value.byteLength} bytes`;
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === "string") return JSON.stringify(value.slice(0, 80));
  if (value === undefined) return "nothing";
  return typeof value === "object" && value !== null ? "a map" : String(value);
}
