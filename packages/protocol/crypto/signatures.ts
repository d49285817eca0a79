import { createPrivateKey, createPublicKey, type KeyObject, sign as signWith, verify as verifyWith } from "node:crypto";
import { hashCore, hashFromCore } from "./hashes.js";
import type { AgentKey } from "../model/hashes.js";
import { plainView } from "../msgpack/unpack.js";

const PRIME = 2n ** 255n - 19n;
const Y_OF_ORDER_8 = 0x05fc536d880238b13933c6d305acdfd5f098eff289f4c345b027b2c28f95e826n;
/** Nearly every point differs from the weak ones already there, which spares it the slow comparison. */
const SECOND_BYTES_OF_WEAK = [0n, PRIME, Y_OF_ORDER_8, PRIME - Y_OF_ORDER_8].map((y) => Number((y >> 8n) & 255n));
const MAX_PUBLIC_KEYS = 4096;
const privateKeys = new WeakMap<Uint8Array, KeyObject>();
const publicKeys = new Map<AgentKey, KeyObject>();

export function agentKeyOf(seed: Uint8Array): AgentKey {
  return hashFromCore("agent", publicBytesOf(privateKeyOf(seed)));
}

export function sign(seed: Uint8Array, data: Uint8Array): Uint8Array {
  return plainView(signWith(null, data, privateKeyOf(seed)));
}

export function verify(agent: AgentKey, signature: Uint8Array, data: Uint8Array): boolean {
  try {
    return !isWeak(signature) && verifyWith(null, data, publicKeyOf(agent), signature);
  } catch {
    return false;
  }
}

const PKCS8_PREFIXES = { Ed25519: "302e020100300506032b657004220420", X25519: "302e020100300506032b656e04220420" };
let isPublicHalfChecked = false;

/** As JWK where Node derives the public half and ignores `x`, since its OpenSSL takes some 30 times longer over DER. */
export function importPrivateKey(curve: "Ed25519" | "X25519", secret: Uint8Array): KeyObject {
  if (!isPublicHalfChecked) {
    try {
      return createPrivateKey({ format: "jwk", key: { kty: "OKP", crv: curve, d: base64(secret), x: "" } });
    } catch {
      // Newer Nodes want the right `x`.
      isPublicHalfChecked = true;
    }
  }
  const key = Buffer.concat([Buffer.from(PKCS8_PREFIXES[curve], "hex"), secret]);
  return createPrivateKey({ format: "der", type: "pkcs8", key });
}

export function importPublicKey(curve: "Ed25519" | "X25519", key: Uint8Array): KeyObject {
  return createPublicKey({ format: "jwk", key: { kty: "OKP", crv: curve, x: base64(key) } });
}

export function publicBytesOf(privateKey: KeyObject): Uint8Array {
  return new Uint8Array(Buffer.from(privateKey.export({ format: "jwk" }).x!, "base64url"));
}

function privateKeyOf(seed: Uint8Array): KeyObject {
  let key = privateKeys.get(seed);
  if (key === undefined) privateKeys.set(seed, (key = importPrivateKey("Ed25519", seed)));
  return key;
}

function publicKeyOf(agent: AgentKey): KeyObject {
  let key = publicKeys.get(agent);
  if (key === undefined) {
    if (isWeak(hashCore(agent))) throw new Error("No secret belongs to this key.");
    if (publicKeys.size >= MAX_PUBLIC_KEYS) publicKeys.clear();
    publicKeys.set(agent, (key = importPublicKey("Ed25519", hashCore(agent))));
  }
  return key;
}

/**
 * Whether the bytes begin with a point of small order, or with one that is not written in its shortest form. libsodium,
 * which Holochain uses, refuses those. Node does not, and would take zeros as the zero key's signature of one text in four.
 */
function isWeak(bytes: Uint8Array): boolean {
  if (!SECOND_BYTES_OF_WEAK.includes(bytes[1])) return false;
  const y = BigInt(`0x${Buffer.from(bytes.subarray(0, 32)).reverse().toString("hex")}`) & (2n ** 255n - 1n);
  return y <= 1n || y >= PRIME - 1n || y === Y_OF_ORDER_8 || y === PRIME - Y_OF_ORDER_8;
}

function base64(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString("base64url");
}
