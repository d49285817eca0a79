import {
  compareHashes as compareTexts,
  hashFromBytes,
  hashFromText,
  hashToBytes,
  type Hash,
  type HashKind,
} from "../../protocol/index.js";

/** Holochain's 39 bytes. No kind fits where another is wanted; the client's unmarked hashes fit anywhere. */
export type HoloHash<Kind extends HashKind = HashKind> = Uint8Array & { readonly __hashKind?: Kind };

export type AgentPubKey = HoloHash<"agent">;
export type EntryHash = HoloHash<"entry">;
export type ActionHash = HoloHash<"action">;
export type DnaHash = HoloHash<"dna">;
export type ExternalHash = HoloHash<"external">;
export type AnyDhtHash = HoloHash<"entry" | "action" | "agent">;
export type AnyLinkableHash = HoloHash<"entry" | "action" | "agent" | "external">;

/** The text form (`uhCkk…`), which compares with `===` and can key a Map. */
export type HoloHashB64<Kind extends HashKind = HashKind> = Hash<Kind>;

export type AgentPubKeyB64 = HoloHashB64<"agent">;
export type EntryHashB64 = HoloHashB64<"entry">;
export type ActionHashB64 = HoloHashB64<"action">;
export type DnaHashB64 = HoloHashB64<"dna">;

/** Throws unless it is a hash, and of one of the kinds if any are named. */
export function toBase64<Kind extends HashKind>(hash: HoloHash<Kind>, ...kinds: NoInfer<Kind>[]): HoloHashB64<Kind> {
  if (typeof hash === "string") {
    throw new TypeError(`Expected a hash as bytes, got the text ${JSON.stringify(hash)}. Convert it with fromBase64.`);
  }
  return hashFromBytes(hash, ...kinds);
}

export function fromBase64<Kind extends HashKind>(text: HoloHashB64<Kind>): HoloHash<Kind>;
export function fromBase64<Kind extends HashKind>(text: string, kind: Kind): HoloHash<Kind>;
export function fromBase64(text: string, ...kinds: HashKind[]): HoloHash {
  return hashToBytes(hashFromText(text, ...kinds));
}

export function sameHash<Kind extends HashKind>(a: HoloHash<Kind>, b: HoloHash<Kind>): boolean {
  return toBase64(a) === toBase64(b);
}

/** By their bytes: an order on which all agents agree. */
export function compareHashes(a: HoloHash, b: HoloHash): number {
  return compareTexts(toBase64(a), toBase64(b));
}

export function isHash<Kind extends HashKind = HashKind>(value: unknown, ...kinds: Kind[]): value is HoloHash<Kind> {
  if (!ArrayBuffer.isView(value)) return false;
  try {
    hashFromBytes(value, ...kinds);
    return true;
  } catch {
    return false;
  }
}

export const isAgentPubKey = (value: unknown): value is AgentPubKey => isHash(value, "agent");
export const isEntryHash = (value: unknown): value is EntryHash => isHash(value, "entry");
export const isActionHash = (value: unknown): value is ActionHash => isHash(value, "action");

/** Narrows a hash of any kind, such as a link's target, and throws if it is of another. */
export function asHash<Kind extends HashKind>(hash: HoloHash, kind: Kind): HoloHash<Kind> {
  toBase64(hash, kind);
  return hash as HoloHash<Kind>;
}
