// The parts that requests are made of, as Rust reads them.
import { Buffer, isUtf8 } from "node:buffer";
import * as v from "valibot";
import { type CellId, type Hash, hashFromBytes, hashFromText, type HashKind } from "../../protocol/index.js";
import { converted, type Schema, whole } from "../../schema/index.js";
import type { ApiRequest } from "./request.js";

/** Rust reads a string from bytes too. JavaScript can cut one within a character, which is then no UTF-8. */
export const text = v.pipe(
  converted("a string", (value) => {
    if (typeof value === "string") return value;
    return value instanceof Uint8Array && isUtf8(value) ? Buffer.from(value).toString() : undefined;
  }),
  v.check((given) => !/\p{Cs}/u.test(given), "is cut within a character"),
);
export const timestamp = whole("a whole number", -Infinity, Infinity);

/** Rust reads bytes from a list of numbers or a string too. */
export function bytes(length?: number): Schema<Uint8Array> {
  return converted(length === undefined ? "bytes" : `${length} bytes`, (value) => {
    const read = bytesOf(value);
    return length === undefined || read?.length === length ? read : undefined;
  });
}

/** Or its text. */
export function hash<Kind extends HashKind>(kind: Kind): Schema<Hash<Kind>> {
  return converted(`the 39 bytes of a hash of the kind "${kind}"`, (value) =>
    typeof value === "string" ? hashFromText(value, kind) : hashFromBytes(bytesOf(value), kind),
  );
}

export function pair<First, Second>(first: Schema<First>, second: Schema<Second>): Schema<[First, Second]> {
  const isPair = v.custom<unknown>((value) => Array.isArray(value) && value.length === 2, "a list of two");
  return v.pipe(isPair, v.tuple([first, second]) as Schema<[First, Second]>);
}

export const cellId: Schema<CellId> = v.pipe(
  pair(hash("dna"), hash("agent")),
  v.transform(([dna, agent]) => ({ dna, agent })),
);

export function cellIdOf(request: ApiRequest): CellId {
  return request.fields({ cell_id: cellId }).cell_id;
}

function bytesOf(value: unknown): Uint8Array | undefined {
  if (value instanceof Uint8Array) return value;
  if (typeof value === "string") return new TextEncoder().encode(value);
  return Array.isArray(value) && value.every((byte) => byte === (byte & 0xff)) ? Uint8Array.from(value) : undefined;
}
