import { Decoder, Encoder } from "@msgpack/msgpack";
import { endOfValue, MAX_NESTING, MsgpackError } from "./layout.js";

const encoder = new Encoder({ maxDepth: MAX_NESTING + 1, ignoreUndefined: true });
// Rust and YAML allow any value as a map's key.
const decoder = new Decoder({ mapKeyConverter: (key) => (typeof key === "number" ? key : String(key)) });

/** Holochain's msgpack: keys in the order written, each integer in its shortest form. */
export function pack(value: unknown): Uint8Array {
  return encoder.encode(value);
}

/** Binary fields of the result are views of `bytes`. Throws MsgpackError. */
export function unpack(bytes: Uint8Array): unknown {
  // The decoder allocates whatever length a header claims, so the claims are checked first.
  const end = endOfValue(bytes, 0);
  if (end < bytes.length) throw new MsgpackError(`${bytes.length - end} bytes follow the msgpack value`);
  try {
    return decoder.decode(plainView(bytes));
  } catch (error) {
    throw new MsgpackError(`The msgpack cannot be decoded: ${(error as Error).message}`);
  }
}

/** A Buffer would pass its class on to every binary field, and its `slice` does not copy. */
export function plainView(bytes: Uint8Array): Uint8Array {
  return bytes.constructor === Uint8Array ? bytes : new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
}
