/** How deep arrays and maps may lie within each other. */
export const MAX_NESTING = 256;

export class MsgpackError extends Error {
  override name = "MsgpackError";
}

/** Where the value that starts at `start` ends. Decodes nothing, and proves that the value is whole. */
export function endOfValue(bytes: Uint8Array, start: number): number {
  const owedAbove: number[] = [];
  let offset = start;
  let owed = 1;
  while (owed > 0) {
    offset = readHead(bytes, offset);
    owed--;
    if (childCount > 0) {
      if (owedAbove.push(owed) > MAX_NESTING) {
        throw new MsgpackError(`The msgpack is nested more than ${MAX_NESTING} levels deep`);
      }
      owed = childCount;
    }
    while (owed === 0 && owedAbove.length > 0) owed = owedAbove.pop()!;
  }
  return offset;
}

/**
 * The untouched bytes of the value at a path of map keys and array indexes, or null if there is none.
 * Decoding would lose what a hash depends on: 1.0 against 1, the order of keys, integers past 2^53.
 */
export function bytesAt(bytes: Uint8Array, path: readonly (string | number)[]): Uint8Array | null {
  let offset: number | null = 0;
  for (const step of path) {
    offset = typeof step === "number" ? findItem(bytes, offset, step) : findField(bytes, offset, step);
    if (offset === null) return null;
  }
  return new Uint8Array(bytes.subarray(offset, endOfValue(bytes, offset)));
}

function findItem(bytes: Uint8Array, start: number, index: number): number | null {
  let offset = readHead(bytes, start);
  if (isMap(bytes[start]) || index >= childCount) return null;
  for (let skipped = 0; skipped < index; skipped++) offset = endOfValue(bytes, offset);
  return offset;
}

function findField(bytes: Uint8Array, start: number, key: string): number | null {
  let offset = readHead(bytes, start);
  if (!isMap(bytes[start])) return null;
  const fixstr = Buffer.concat([Uint8Array.of(0xa0 + key.length), Buffer.from(key)]);
  for (let left = childCount / 2; left > 0; left--) {
    const value = endOfValue(bytes, offset);
    if (fixstr.equals(bytes.subarray(offset, value))) return value;
    offset = endOfValue(bytes, value);
  }
  return null;
}

function isMap(tag: number): boolean {
  return tag >> 4 === 0x8 || tag === 0xde || tag === 0xdf;
}

// For each tag from 0xc0 to 0xdf: how many bytes state its length, and how many more it always has.
const LENGTH_BYTES = [0, 0, 0, 0, 1, 2, 4, 1, 2, 4, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 4, 2, 4, 2, 4];
const FIXED_BYTES = [0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 4, 8, 1, 2, 4, 8, 1, 2, 4, 8, 2, 3, 5, 9, 17, 0, 0, 0, 0, 0, 0, 0];

/** The second result of `readHead`, kept here because every message passes through it, value by value. */
let childCount = 0;

/** Steps over a scalar, or over the header of an array or map. */
function readHead(bytes: Uint8Array, start: number): number {
  const tag = bytes[start];
  let end = start + 1;
  childCount = 0;
  if (tag >= 0x80 && tag < 0xc0) {
    if (tag >= 0xa0) end += tag & 0x1f;
    else childCount = (tag & 0xf) * (isMap(tag) ? 2 : 1);
  } else if (tag >= 0xc0 && tag < 0xe0) {
    if (tag === 0xc1) throw new MsgpackError(`The byte 0xc1 at offset ${start} is not msgpack`);
    let length = 0;
    for (let left = LENGTH_BYTES[tag - 0xc0]; left > 0; left--) length = length * 256 + (bytes[end++] ?? 0);
    if (tag >= 0xdc) childCount = length * (isMap(tag) ? 2 : 1);
    else end += length + FIXED_BYTES[tag - 0xc0];
  }
  if (end > bytes.length) throw new MsgpackError(`The msgpack ends early, after ${bytes.length} bytes`);
  return end;
}
