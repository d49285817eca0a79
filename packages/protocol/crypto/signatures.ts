import { createPrivateKey, createPublicKey, type KeyObject, sign as signWith, verify as verifyWith } from "node:crypto";
import { hashCore, hashFromCore } from "./hashes.js";
import type { AgentKey } from "../model/hashes.js";
import { Recent } from "../cache/recent.js";

const PRIME = 2n ** 255n - 19n;
const Y_OF_ORDER_8 = 0x05fc536d880238b13933c6d305acdfd5f098eff289f4c345b027b2c28f95e826n;
/** Nearly every point differs from the weak ones already there, which spares it the slow comparison. */
const SECOND_BYTES_OF_WEAK = [0n, PRIME, Y_OF_ORDER_8, PRIME - Y_OF_ORDER_8].map((y) => Number((y >> 8n) & 255n));
/** What is signed is nearly always an action or a digest. Longer data is not worth keeping. */
const MAX_REMEMBERED_BYTES = 1024;

interface Signer {
  key: KeyObject;
  agent: AgentKey;
}

const signersBySeed = new WeakMap<Uint8Array, Signer>();
/** A simulation that is run again draws the same seeds again. */
const signersByText = new Recent<string, Signer>(64);
const publicKeys = new Recent<AgentKey, KeyObject>(2048);
/**
 * The signatures that this process has made, by key and data. Ed25519 gives the same signature every time, so one of
 * these need not be made again, and it is known to be good. Any other signature is verified.
 */
const made = new Recent<string, Uint8Array>(1024);

export function agentKeyOf(seed: Uint8Array): AgentKey {
  return signerOf(seed).agent;
}

export function sign(seed: Uint8Array, data: Uint8Array): Uint8Array {
  if (data.length > MAX_REMEMBERED_BYTES) return signAfresh(seed, data);
  const subject = agentKeyOf(seed) + textOf(data);
  return (made.get(subject) ?? made.set(subject, signAfresh(seed, data))).slice();
}

/** For a caller that remembers its signatures itself. */
export function signAfresh(seed: Uint8Array, data: Uint8Array): Uint8Array {
  return new Uint8Array(signWith(null, data, signerOf(seed).key));
}

export function verify(agent: AgentKey, signature: Uint8Array, data: Uint8Array): boolean {
  try {
    if (isWeak(signature)) return false;
    return wasMadeHere(agent, signature, data) || verifyWith(null, data, publicKeyOf(agent), signature);
  } catch {
    return false;
  }
}

function wasMadeHere(agent: AgentKey, signature: Uint8Array, data: Uint8Array): boolean {
  const own = data.length > MAX_REMEMBERED_BYTES ? undefined : made.get(agent + textOf(data));
  return own?.length === signature.length && own.every((byte, index) => byte === signature[index]);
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

function signerOf(seed: Uint8Array): Signer {
  let signer = signersBySeed.get(seed);
  if (signer === undefined) {
    const text = textOf(seed);
    signersBySeed.set(seed, (signer = signersByText.get(text) ?? signersByText.set(text, newSigner(seed))));
  }
  return signer;
}

function newSigner(seed: Uint8Array): Signer {
  const key = importPrivateKey("Ed25519", seed);
  return { key, agent: hashFromCore("agent", publicBytesOf(key)) };
}

function publicKeyOf(agent: AgentKey): KeyObject {
  const known = publicKeys.get(agent);
  if (known) return known;
  if (isWeak(hashCore(agent))) throw new Error("No secret belongs to this key.");
  return publicKeys.set(agent, importPublicKey("Ed25519", hashCore(agent)));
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

function textOf(bytes: Uint8Array): string {
  return Reflect.apply(String.fromCharCode, null, bytes);
}

function base64(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString("base64url");
}
