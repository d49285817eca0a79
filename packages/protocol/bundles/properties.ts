import { Buffer, isUtf8 } from "node:buffer";
import { decode } from "@msgpack/msgpack";
import { endOfValue, isMap, partsOf, utf8Of } from "../msgpack/layout.js";
import { pack, Packed } from "../msgpack/pack.js";

/** Starts a byte string that stands for the bytes after it. Holochain refuses any byte string here, so none is misread. */
const VERBATIM_MARK = Buffer.from("fermata:verbatim:");

/** What a manifest must hold for its DNA to have just these bytes. A Rust test can give a DNA any, YAML or not. */
export function propertiesInManifest(bytes: Uint8Array): unknown {
  try {
    if (endOfValue(bytes, 0) === bytes.length && Buffer.compare(readProperties(bytes), bytes) === 0)
      return new Packed(bytes);
  } catch {
    // They are no YAML value.
  }
  return Buffer.concat([VERBATIM_MARK, bytes]);
}

/** The bytes that `propertiesInManifest` marked, or else what `readProperties` makes of them. */
export function readManifestProperties(packed: Uint8Array): Uint8Array {
  const isByteString = packed[0] >= 0xc4 && packed[0] <= 0xc6;
  const bytes = Buffer.from(isByteString ? (decode(packed) as Uint8Array) : []);
  const isMarked = bytes.subarray(0, VERBATIM_MARK.length).equals(VERBATIM_MARK);
  return isMarked ? Uint8Array.from(bytes.subarray(VERBATIM_MARK.length)) : readProperties(packed);
}

/**
 * From the msgpack that a manifest or a client gives to the bytes that enter the DNA's hash. Holochain reads properties
 * as a YAML value and writes that out again, so it refuses what YAML cannot hold, and each number has one form.
 */
export function readProperties(packed: Uint8Array): Uint8Array {
  const parts = partsOf(packed)?.map((part) => new Packed(readProperties(part)));
  if (parts === undefined) return pack(scalarOf(packed));
  if (!isMap(packed[0])) return pack(parts);
  const keys = parts.filter((_, at) => at % 2 === 0);
  if (new Set(keys.map(({ bytes }) => bytes.join())).size < keys.length) refuse("one key twice.");
  return pack(new Map(keys.map((key, at) => [key, parts[2 * at + 1]])));
}

function scalarOf(packed: Uint8Array): unknown {
  const utf8 = utf8Of(packed);
  if (utf8) return isUtf8(utf8) ? Buffer.from(utf8).toString() : refuse("text that is cut within a character.");
  const value = decode(packed, { useBigInt64: true });
  // A NaN may carry further bits, which Holochain drops.
  if (packed[0] === 0xca || packed[0] === 0xcb) return Packed.float(Number.isNaN(value) ? NaN : (value as number));
  if (ArrayBuffer.isView(value)) refuse("bytes. Give a hash as its base64 text.");
  return typeof value === "object" && value !== null ? refuse("a date. Give it as a number or as text.") : value;
}

function refuse(what: string): never {
  throw new TypeError(`DNA properties must be a YAML value, which cannot hold ${what}`);
}
