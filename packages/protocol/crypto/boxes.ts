// libsodium's crypto_box_easy and crypto_secretbox_easy, which Holochain's keystore uses.
import { createHash, diffieHellman } from "node:crypto";
import { hsalsa, xsalsa20poly1305 } from "@noble/ciphers/salsa.js";
import { hashCore } from "./hashes.js";
import type { AgentKey } from "../model/hashes.js";
import { importPrivateKey, importPublicKey, publicBytesOf } from "./signatures.js";

export function secretBox(data: Uint8Array, nonce: Uint8Array, key: Uint8Array): Uint8Array {
  return xsalsa20poly1305(key, nonce).encrypt(data);
}

export function openSecretBox(ciphertext: Uint8Array, nonce: Uint8Array, key: Uint8Array): Uint8Array | null {
  try {
    return xsalsa20poly1305(key, nonce).decrypt(ciphertext);
  } catch {
    return null;
  }
}

/** Throws if the recipient's key is of low order. */
export function box(data: Uint8Array, nonce: Uint8Array, senderSecret: Uint8Array, recipient: Uint8Array): Uint8Array {
  return secretBox(data, nonce, sharedKey(senderSecret, recipient));
}

export function openBox(
  ciphertext: Uint8Array,
  nonce: Uint8Array,
  recipientSecret: Uint8Array,
  sender: Uint8Array,
): Uint8Array | null {
  try {
    return openSecretBox(ciphertext, nonce, sharedKey(recipientSecret, sender));
  } catch {
    return null;
  }
}

export function x25519PublicKey(secret: Uint8Array): Uint8Array {
  return publicBytesOf(importPrivateKey("X25519", secret));
}

/** The encryption key that belongs to a signing seed. */
export function x25519SecretOfSeed(seed: Uint8Array): Uint8Array {
  const secret = new Uint8Array(createHash("sha512").update(seed).digest().subarray(0, 32));
  secret[0] &= 0xf8;
  secret[31] = (secret[31] & 0x7f) | 0x40;
  return secret;
}

/** The same point on the Montgomery curve: u = (1 + y) / (1 - y). */
export function x25519PublicOfAgent(agent: AgentKey): Uint8Array {
  const y = BigInt(`0x${Buffer.from(hashCore(agent).reverse()).toString("hex")}`) % 2n ** 255n;
  const u = ((1n + y) * invert(2n * PRIME + 1n - y)) % PRIME;
  return new Uint8Array(Buffer.from(u.toString(16).padStart(64, "0"), "hex")).reverse();
}

const PRIME = 2n ** 255n - 19n;

function invert(value: bigint): bigint {
  let result = 1n;
  for (let exponent = PRIME - 2n, base = value; exponent > 0n; exponent >>= 1n, base = (base * base) % PRIME) {
    if (exponent & 1n) result = (result * base) % PRIME;
  }
  return result;
}

function sharedKey(secret: Uint8Array, peer: Uint8Array): Uint8Array {
  const point = diffieHellman({
    privateKey: importPrivateKey("X25519", secret),
    publicKey: importPublicKey("X25519", peer),
  });
  const key = new Uint32Array(8);
  hsalsa(words(Buffer.from("expand 32-byte k")), words(point), new Uint32Array(4), key);
  return new Uint8Array(key.buffer);
}

function words(bytes: Uint8Array): Uint32Array {
  return new Uint32Array(new Uint8Array(bytes).buffer);
}
