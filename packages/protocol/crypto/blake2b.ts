// node:crypto has only the 64-byte BLAKE2b, and this is the WASM one that starts synchronously.
import Blake2b from "@bitgo/blake2b-wasm";

// The library copies its input into a memory that never shrinks.
const CHUNK_BYTES = 1 << 18;

export function blake2b(content: Uint8Array, length: 16 | 32): Uint8Array {
  const state = new Blake2b(length, null, null, null, true);
  if (content.length <= CHUNK_BYTES && content instanceof Uint8Array) return state.update(content).digest();
  for (let offset = 0; offset < content.length; offset += CHUNK_BYTES) {
    const size = Math.min(CHUNK_BYTES, content.length - offset);
    state.update(new Uint8Array(content.buffer, content.byteOffset + offset, size));
  }
  return state.digest();
}
