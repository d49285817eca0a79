import { encode } from "@msgpack/msgpack";
import { MAX_NESTING, MsgpackError } from "./layout.js";

/**
 * Holochain's msgpack: keys in the order written, each integer in its shortest form, undefined fields left out.
 * It is ours because @msgpack/msgpack cannot write a map whose keys are hashes, nor a bigint in its shortest form.
 */
export function pack(value: unknown): Uint8Array {
  return packInto("slice", value);
}

/** As `pack`, without the cost of a new buffer. The bytes hold only until something else is packed. */
export function packBriefly(value: unknown): Uint8Array {
  return packInto("subarray", value);
}

function packInto(result: "slice" | "subarray", value: unknown): Uint8Array {
  // A getter may call `pack` again; that call then works above `start`.
  const start = length;
  try {
    write(value, 0);
    return result === "slice" ? bytes.slice(start, length) : bytes.subarray(start, length);
  } finally {
    length = start;
    if (start === 0 && bytes.length > MAX_KEPT_BYTES) use(new Uint8Array(INITIAL_BYTES));
  }
}

/** A value that is msgpack already, and is written as it is. */
export class Packed {
  constructor(readonly bytes: Uint8Array) {}

  /** `pack` would write 1.0 as 1, which has another hash. */
  static float(value: number): Packed {
    return new Packed(encode(value, { forceIntegerToFloat: true }));
  }
}

const INITIAL_BYTES = 2 ** 16;
const MAX_KEPT_BYTES = 2 ** 22;
/** The most that a header or a number takes. */
const HEAD_BYTES = 9;

// Taken at once, since `instanceof` is slow with what a simulation puts in its place.
// eslint-disable-next-line no-restricted-globals -- it reads no clock
const SystemDate = Date;
const { hasOwnProperty } = Object.prototype;
const utf8 = new TextEncoder();
let bytes = new Uint8Array(INITIAL_BYTES);
let view = new DataView(bytes.buffer);
let length = 0;

function write(value: unknown, depth: number): void {
  reserve(HEAD_BYTES);
  if (typeof value === "string") writeString(value);
  else if (typeof value === "number") writeNumber(value);
  else if (value === null || value === undefined) bytes[length++] = 0xc0;
  else if (typeof value === "boolean") bytes[length++] = value ? 0xc3 : 0xc2;
  else if (ArrayBuffer.isView(value)) writeBinary(value);
  else if (typeof value === "object") writeContainer(value, depth + 1);
  else if (typeof value === "bigint") writeBigInt(value);
  else throw new MsgpackError(`A ${typeof value} cannot be written as msgpack`);
}

function writeContainer(value: object, depth: number): void {
  if (depth > MAX_NESTING) throw new MsgpackError(`The value is nested more than ${MAX_NESTING} levels deep`);
  if (Array.isArray(value)) {
    writeCount(value.length, 0x90, 0xdc);
    for (let i = 0; i < value.length; i++) write(value[i], depth);
  } else if (value instanceof Packed) {
    append(value.bytes);
  } else if (value instanceof Map) {
    writeCount(value.size, 0x80, 0xde);
    for (const pair of value) for (const part of pair) write(part, depth);
  } else if (value instanceof SystemDate) {
    append(encode(value));
  } else {
    writeFields(value as Record<string, unknown>, depth);
  }
}

/** The count is known only at the end. Room is left for its short form, which holds up to 15. */
function writeFields(fields: Record<string, unknown>, depth: number): void {
  const start = length++;
  let count = 0;
  for (const key in fields) {
    const value = hasOwnProperty.call(fields, key) ? fields[key] : undefined;
    if (value === undefined) continue;
    writeString(key);
    write(value, depth);
    count++;
  }
  if (count < 16) return void (bytes[start] = 0x80 | count);
  const content = bytes.slice(start + 1, length);
  reserve(HEAD_BYTES);
  length = start;
  writeCount(count, 0x80, 0xde);
  append(content);
}

function writeString(text: string): void {
  if (text.length < 256 && tryAscii(text)) return;
  const encoded = utf8.encode(text);
  reserve(HEAD_BYTES);
  if (encoded.length < 32) bytes[length++] = 0xa0 | encoded.length;
  else writeSized(encoded.length, 0xd9);
  append(encoded);
}

/** Field names and hashes, for which calling the TextEncoder would cost more than all the rest. */
function tryAscii(text: string): boolean {
  reserve(text.length + 2);
  const target = bytes;
  let end = length;
  if (text.length >= 32) target[end++] = 0xd9;
  target[end++] = text.length < 32 ? 0xa0 | text.length : text.length;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code > 0x7f) return false;
    target[end++] = code;
  }
  length = end;
  return true;
}

function writeBinary(value: ArrayBufferView): void {
  writeSized(value.byteLength, 0xc4);
  append(value instanceof Uint8Array ? value : new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
}

function writeNumber(value: number): void {
  if (!Number.isSafeInteger(value)) view.setFloat64(head(0xcb, 8), value);
  else if (value >= -32 && value < 128) bytes[length++] = value;
  else if (value >= 0 && value < 2 ** 32) writeSized(value, 0xcc);
  else if (value < 0 && value >= -(2 ** 7)) view.setInt8(head(0xd0, 1), value);
  else if (value < 0 && value >= -(2 ** 15)) view.setInt16(head(0xd1, 2), value);
  else if (value < 0 && value >= -(2 ** 31)) view.setInt32(head(0xd2, 4), value);
  else {
    const at = head(value < 0 ? 0xd3 : 0xcf, 8);
    view.setInt32(at, Math.floor(value / 2 ** 32));
    view.setUint32(at + 4, value >>> 0);
  }
}

function writeBigInt(value: bigint): void {
  if (Number.isSafeInteger(Number(value))) return writeNumber(Number(value));
  if (value >= 2n ** 64n || value < -(2n ** 63n)) throw new MsgpackError(`${value} does not fit in 64 bits`);
  view.setBigUint64(head(value < 0 ? 0xd3 : 0xcf, 8), value);
}

function writeCount(count: number, smallTag: number, tag16: number): void {
  if (count < 16) bytes[length++] = smallTag | count;
  else if (count < 2 ** 16) view.setUint16(head(tag16, 2), count);
  else view.setUint32(head(tag16 + 1, 4), count);
}

/** The tags for 8, 16 and 32 bits follow each other. */
function writeSized(size: number, tag8: number): void {
  if (size < 2 ** 8) view.setUint8(head(tag8, 1), size);
  else if (size < 2 ** 16) view.setUint16(head(tag8 + 1, 2), size);
  else view.setUint32(head(tag8 + 2, 4), size);
}

/** Writes a tag, and returns the offset of the `size` bytes after it. */
function head(tag: number, size: number): number {
  bytes[length] = tag;
  length += 1 + size;
  return length - size;
}

function append(content: Uint8Array): void {
  reserve(content.length);
  bytes.set(content, length);
  length += content.length;
}

function reserve(size: number): void {
  if (length + size <= bytes.length) return;
  const larger = new Uint8Array(Math.ceil((length + size) * 1.5));
  larger.set(bytes.subarray(0, length));
  use(larger);
}

function use(buffer: Uint8Array<ArrayBuffer>): void {
  bytes = buffer;
  view = new DataView(buffer.buffer);
}
