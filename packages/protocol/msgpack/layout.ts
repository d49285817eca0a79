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
  let value: Uint8Array | undefined = bytes;
  for (const step of path) {
    const parts: Uint8Array[] = partsOf(value) ?? [];
    if (typeof step === "number") value = isMap(value[0]) ? undefined : parts[step];
    else value = isMap(value[0]) ? parts.find((_, at) => at % 2 === 1 && isText(parts[at - 1], step)) : undefined;
    if (value === undefined) return null;
  }
  return new Uint8Array(value);
}

/** The items of a list, or the keys and values of a map in turn. Null for a scalar. */
export function partsOf(bytes: Uint8Array): Uint8Array[] | null {
  const [tag] = bytes;
  if (!isMap(tag) && tag >> 4 !== 0x9 && tag !== 0xdc && tag !== 0xdd) return null;
  let offset = readHead(bytes, 0);
  return Array.from({ length: childCount }, () => bytes.subarray(offset, (offset = endOfValue(bytes, offset))));
}

/** The UTF-8 of a string. Null for any other value. */
export function utf8Of(bytes: Uint8Array): Uint8Array | null {
  const [tag] = bytes;
  if (tag >> 5 === 0b101) return bytes.subarray(1);
  return tag >= 0xd9 && tag <= 0xdb ? bytes.subarray(1 + LENGTH_BYTES[tag - 0xc0]) : null;
}

function isText(bytes: Uint8Array, text: string): boolean {
  const utf8 = utf8Of(bytes);
  return utf8 !== null && Buffer.from(text).equals(utf8);
}

export function isMap(tag: number): boolean {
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
