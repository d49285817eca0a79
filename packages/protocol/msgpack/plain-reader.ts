// Reads the msgpack that Holochain and Fermata write, in one pass. It gives up on anything else, and on anything that is
// wrong, so that what such bytes mean, and what is said of them, is left to @msgpack/msgpack.

/** What `readPlain` gives for bytes that it leaves to the library. */
export const NOT_PLAIN = Symbol("not plain");

const MAX_DEPTH = 32;
/** V8 keeps an array this small on its heap, so a copy is cheap, and a view of one is not. */
const MAX_COPIED_BYTES = 64;
const MAX_NAME_BYTES = 24;
const NO_BYTES = new Uint8Array(0);

/** Short texts, by a hash of their bytes. Most are the names of fields, and come again and again. */
const names = Array.from({ length: 1024 }, () => "");
let bytes: Uint8Array = NO_BYTES;
/** The same bytes, once a text has needed them so. */
let buffer: Buffer | undefined;
let offset = 0;

export function readPlain(input: Uint8Array): unknown {
  bytes = input;
  offset = 0;
  try {
    const value = read(0);
    return offset === input.length ? value : NOT_PLAIN;
  } catch {
    return NOT_PLAIN;
  } finally {
    bytes = NO_BYTES;
    buffer = undefined;
  }
}

function read(depth: number): unknown {
  const tag = bytes[offset++];
  if (tag < 0x80) return tag;
  if (tag < 0x90) return readMap(tag - 0x80, depth + 1);
  if (tag < 0xa0) return readList(tag - 0x90, depth + 1);
  if (tag < 0xc0) return readText(tag - 0xa0);
  if (tag >= 0xe0) return tag - 0x100;
  switch (tag) {
    case 0xc0:
      return null;
    case 0xc2:
    case 0xc3:
      return tag === 0xc3;
    case 0xc4:
    case 0xc5:
    case 0xc6:
      return readBinary(readWhole(1 << (tag - 0xc4)));
    case 0xcc:
    case 0xcd:
    case 0xce:
      return readWhole(1 << (tag - 0xcc));
    case 0xcf:
      return readWhole(4) * 2 ** 32 + readWhole(4);
    case 0xd9:
    case 0xda:
      return readText(readWhole(1 << (tag - 0xd9)));
    case 0xdc:
    case 0xdd:
      return readList(readWhole(2 << (tag - 0xdc)), depth + 1);
    case 0xde:
      return readMap(readWhole(2), depth + 1);
    default:
      throw NOT_PLAIN;
  }
}

function readMap(count: number, depth: number): Record<string, unknown> {
  if (depth > MAX_DEPTH) throw NOT_PLAIN;
  const map: Record<string, unknown> = {};
  for (let left = count; left > 0; left--) {
    const key = read(depth);
    if (typeof key !== "string" || key === "__proto__") throw NOT_PLAIN;
    map[key] = read(depth);
  }
  return map;
}

function readList(count: number, depth: number): unknown[] {
  if (depth > MAX_DEPTH) throw NOT_PLAIN;
  const list: unknown[] = [];
  while (list.length < count) list.push(read(depth));
  return list;
}

function readWhole(size: number): number {
  let value = 0;
  for (let at = skip(size); at < offset; at++) value = value * 256 + bytes[at];
  return value;
}

function readBinary(size: number): Uint8Array {
  const start = skip(size);
  return size <= MAX_COPIED_BYTES ? bytes.slice(start, offset) : bytes.subarray(start, offset);
}

function readText(size: number): string {
  const start = skip(size);
  if (size > MAX_NAME_BYTES) return asciiFrom(start);
  let slot = 0;
  for (let at = start; at < offset; at++) slot = (slot * 31 + bytes[at]) & (names.length - 1);
  return isAt(start, names[slot]) ? names[slot] : (names[slot] = asciiFrom(start));
}

function asciiFrom(start: number): string {
  const text = (buffer ??= Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)).toString("utf8", start, offset);
  if (text.length !== offset - start || text.includes("\ufffd")) throw NOT_PLAIN;
  return text;
}

function isAt(start: number, text: string): boolean {
  if (text.length !== offset - start) return false;
  for (let index = 0; index < text.length; index++) if (text.charCodeAt(index) !== bytes[start + index]) return false;
  return true;
}

/** Moves past that many bytes, and gives where they begin. */
function skip(size: number): number {
  if ((offset += size) > bytes.length) throw NOT_PLAIN;
  return offset - size;
}
