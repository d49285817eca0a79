import { gzipSync } from "node:zlib";
import { encode } from "@msgpack/msgpack";

/**
 * A manifest's content. Properties enter the DNA's hash, so nothing may be lost on their way: whole numbers are
 * bigints, a number is always a float, and a Map keeps the order and the types of its keys.
 */
export type Value = null | boolean | string | bigint | number | Uint8Array | Value[] | Map<Value, Value> | Fields;
export type Fields = { [key: string]: Value };

export function bundleBytes(manifest: Fields, resources: ReadonlyMap<string, Uint8Array>): Uint8Array {
  return gzipSync(
    Buffer.concat(chunksOf({ manifest, resources: new Map([...resources].sort(([a], [b]) => (a < b ? -1 : 1))) })),
  );
}

function chunksOf(value: Value): Uint8Array[] {
  if (typeof value === "number") return [encode(value, { forceIntegerToFloat: true })];
  if (typeof value === "bigint") {
    const isSmall = value >= -(2n ** 31n) && value < 2n ** 32n;
    return [isSmall ? encode(Number(value)) : encode(value, { useBigInt64: true })];
  }
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return [encode(value)];
  if (Array.isArray(value)) return [header(value.length, 0x90, 0xdc), ...value.flatMap(chunksOf)];
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  return [
    header(entries.length, 0x80, 0xde),
    ...entries.flatMap(([key, item]) => [...chunksOf(key), ...chunksOf(item)]),
  ];
}

function header(length: number, shortMarker: number, longMarker: number): Uint8Array {
  if (length < 16) return Uint8Array.of(shortMarker | length);
  if (length < 0x1_0000) return Uint8Array.of(longMarker, length >> 8, length);
  return Uint8Array.of(longMarker + 1, length >> 24, length >> 16, length >> 8, length);
}
