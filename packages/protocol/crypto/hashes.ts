import { blake2b } from "./blake2b.js";
import type { EntryHash, Hash, HashKind, LinkableHash } from "../model/hashes.js";

// A hash is 3 bytes that name its kind, a core of 32 and a location of 4.
const HASH_BYTES = 39;
const KIND_BYTES: Record<HashKind, number> = {
  agent: 0x20,
  entry: 0x21,
  op: 0x24,
  action: 0x29,
  wasm: 0x2a,
  warrant: 0x2c,
  dna: 0x2d,
  external: 0x2f,
};
const KINDS = Object.keys(KIND_BYTES) as HashKind[];
const PREFIXES = new Map(
  KINDS.map((kind) => [kind, `u${Buffer.of(0x84, KIND_BYTES[kind], 0x24).toString("base64url")}`]),
);
const KIND_OF_BYTE = new Map(KINDS.map((kind) => [KIND_BYTES[kind], kind]));
const KIND_OF_LETTER = new Map(KINDS.map((kind) => [PREFIXES.get(kind)![3], kind]));

const scratch = new Uint8Array(HASH_BYTES);

// Base64 is written out here because a call into Node's own costs several times as much for so few bytes.
const DIGITS = Array.from("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_", (digit) =>
  digit.charCodeAt(0),
);
const DIGIT_VALUES = new Int8Array(128).fill(-1);
DIGITS.forEach((code, value) => (DIGIT_VALUES[code] = value));
/** A "u", and then four digits for every three bytes. */
const characters = Array.from({ length: 53 }, () => "u".charCodeAt(0));

export function hashOf<Kind extends HashKind>(kind: Kind, content: Uint8Array): Hash<Kind> {
  return hashFromCore(kind, blake2b(content, 32));
}

export function hashFromCore<Kind extends HashKind>(kind: Kind, core: Uint8Array): Hash<Kind> {
  const digest = blake2b(core, 16);
  scratch[0] = 0x84;
  scratch[1] = KIND_BYTES[kind];
  scratch[2] = 0x24;
  scratch.set(core, 3);
  for (let i = 0; i < 4; i++) scratch[35 + i] = digest[i] ^ digest[i + 4] ^ digest[i + 8] ^ digest[i + 12];
  return encode(scratch) as Hash<Kind>;
}

/** Checks the length and the kind (any kind, if none is named). Like Holochain, it leaves the location unchecked. */
export function hashFromBytes<Kind extends HashKind = HashKind>(bytes: unknown, ...allowed: Kind[]): Hash<Kind> {
  const view = bytes as Uint8Array;
  if (!(ArrayBuffer.isView(bytes) || Array.isArray(bytes)) || view.length !== HASH_BYTES) {
    const got = ArrayBuffer.isView(bytes) ? `${view.length} bytes` : bytes === null ? "null" : typeof bytes;
    throw new TypeError(`Expected ${describeKinds(allowed)} of ${HASH_BYTES} bytes, got ${got}`);
  }
  scratch.set(view);
  const kind = scratch[0] === 0x84 && scratch[2] === 0x24 ? KIND_OF_BYTE.get(scratch[1]) : undefined;
  const text = encode(scratch);
  if (kind === undefined || (allowed.length > 0 && !allowed.includes(kind as Kind))) {
    const got = kind === undefined ? "bytes with an unknown prefix" : describeKinds([kind]);
    throw new TypeError(`Expected ${describeKinds(allowed)}, got ${got}: ${text}`);
  }
  return text as Hash<Kind>;
}

/** For text from outside, such as a manifest's. Checks the location too, which catches a typing mistake. */
export function hashFromText<Kind extends HashKind = HashKind>(text: string, ...allowed: Kind[]): Hash<Kind> {
  if (!/^u[\w-]{52}$/.test(text)) {
    throw new TypeError(
      `Expected ${describeKinds(allowed)} of 53 characters, got ${JSON.stringify(text.slice(0, 80))}`,
    );
  }
  const hash = hashFromBytes(hashToBytes(text as Hash), ...allowed);
  if (hashFromCore(hashKind(hash), hashCore(hash)) !== hash) throw new TypeError(`The checksum of ${text} is wrong`);
  return hash;
}

export function hashToBytes(hash: Hash): Uint8Array {
  const bytes = new Uint8Array(HASH_BYTES);
  // A character that is no digit, or is missing, makes this negative.
  let all = 0;
  for (let at = 0, index = 1; at < HASH_BYTES; at += 3, index += 4) {
    const bits =
      (digitOf(hash, index) << 18) |
      (digitOf(hash, index + 1) << 12) |
      (digitOf(hash, index + 2) << 6) |
      digitOf(hash, index + 3);
    all |= bits;
    bytes[at] = bits >> 16;
    bytes[at + 1] = bits >> 8;
    bytes[at + 2] = bits;
  }
  if (all < 0) throw new TypeError(`Not a hash: ${hash}`);
  return bytes;
}

export function hashKind<Kind extends HashKind>(hash: Hash<Kind>): Kind {
  return KIND_OF_LETTER.get(hash[3]) as Kind;
}

export function retypeHash<Kind extends HashKind>(hash: Hash, kind: Kind): Hash<Kind> {
  return (hashKind(hash) === kind ? hash : PREFIXES.get(kind) + hash.slice(5)) as Hash<Kind>;
}

/** On the DHT and in links, an agent's key goes by the hash of its entry. */
export function asAddress<Given extends LinkableHash>(hash: Given): Given | EntryHash {
  return hashKind(hash) === "agent" ? retypeHash(hash, "entry") : hash;
}

export function hashCore(hash: Hash): Uint8Array {
  return hashToBytes(hash).slice(3, 35);
}

/** The hash's place on the DHT's circle of 2^32 locations. */
export function hashLocation(hash: Hash): number {
  // The last four bytes, little-endian, read off the last six digits: routing asks for this very often.
  const digit = (index: number): number => DIGIT_VALUES[hash.charCodeAt(index)];
  const rest = (digit(49) << 18) | (digit(50) << 12) | (digit(51) << 6) | digit(52);
  return (((digit(47) & 3) << 6) | digit(48) | ((rest >> 16) << 8) | ((rest & 0xff00) << 8) | (rest << 24)) >>> 0;
}

/** By their bytes, as Holochain orders them. The text's own order differs. */
export function compareHashes(a: Hash, b: Hash): number {
  for (let i = 1; i < a.length; i++) {
    const difference = DIGIT_VALUES[a.charCodeAt(i)] - DIGIT_VALUES[b.charCodeAt(i)];
    if (difference !== 0) return difference;
  }
  return 0;
}

function digitOf(hash: Hash, index: number): number {
  return DIGIT_VALUES[hash.charCodeAt(index)] ?? -1;
}

function encode(bytes: Uint8Array): string {
  for (let at = 0, index = 1; at < HASH_BYTES; at += 3, index += 4) {
    const bits = (bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2];
    characters[index] = DIGITS[bits >> 18];
    characters[index + 1] = DIGITS[(bits >> 12) & 63];
    characters[index + 2] = DIGITS[(bits >> 6) & 63];
    characters[index + 3] = DIGITS[bits & 63];
  }
  return String.fromCharCode.apply(null, characters);
}

function describeKinds(kinds: HashKind[]): string {
  const phrase = `${kinds.join(" or ")} hash`.trim();
  return `${/^[aeo]/.test(phrase) ? "an" : "a"} ${phrase}`;
}
