import { createHash } from "node:crypto";
import { blake2b } from "@noble/hashes/blake2.js";

export const base64 = (bytes: Uint8Array): string => Buffer.from(bytes).toString("base64url");
export const hex = (bytes: Uint8Array): string => Buffer.from(bytes).toString("hex");
export const filled = (length: number, byte: number): Uint8Array => new Uint8Array(length).fill(byte);
export const sha = (bits: 256 | 512, data: Uint8Array | string): Buffer =>
  createHash(`sha${bits}`).update(data).digest();

export const HASH_KINDS = { agent: 32, entry: 33, op: 36, action: 41, wasm: 42, warrant: 44, dna: 45, external: 47 };

/** Built here, and not by the code under test. */
export function holoHash(kind: keyof typeof HASH_KINDS, core: Uint8Array): Uint8Array {
  const location = new Uint8Array(4);
  blake2b(core, { dkLen: 16 }).forEach((byte, index) => (location[index % 4] ^= byte));
  return Uint8Array.of(132, HASH_KINDS[kind], 36, ...core, ...location);
}

/** Well-formed, and of nothing. */
export const madeUp = (kind: keyof typeof HASH_KINDS, name = ""): Uint8Array => holoHash(kind, sha(256, kind + name));
