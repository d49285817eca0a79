import { Decoder, type DecoderOptions } from "@msgpack/msgpack";
import { endOfValue, MsgpackError } from "./layout.js";
import { NOT_PLAIN, readPlain } from "./plain-reader.js";

// Rust and YAML allow any value as a map's key.
const OPTIONS: DecoderOptions = { mapKeyConverter: (key) => (typeof key === "number" ? key : String(key)) };
const MAX_SHARED_BYTES = 2 ** 20;
const decoder = new Decoder(OPTIONS);

/** Binary fields of the result may be views of `bytes`. Throws MsgpackError. */
export function unpack(bytes: Uint8Array): unknown {
  const plain = readPlain(plainView(bytes));
  if (plain !== NOT_PLAIN) return plain;
  // The decoder allocates whatever length a header claims, so the claims are checked first.
  const end = endOfValue(bytes, 0);
  if (end < bytes.length) throw new MsgpackError(`${bytes.length - end} bytes follow the msgpack value`);
  try {
    // A decoder holds on to its last input, so a large one gets its own.
    return (bytes.length > MAX_SHARED_BYTES ? new Decoder(OPTIONS) : decoder).decode(plainView(bytes));
  } catch (error) {
    throw new MsgpackError(`The msgpack cannot be decoded: ${(error as Error).message}`);
  }
}

/** A Buffer would pass its class on to every binary field, and its `slice` does not copy. */
export function plainView(bytes: Uint8Array): Uint8Array {
  return bytes.constructor === Uint8Array ? bytes : new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
}
