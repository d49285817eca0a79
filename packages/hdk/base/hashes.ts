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

/** An agent's public key. */
export type AgentPubKey = HoloHash<"agent">;
/** The hash of an entry's content. */
export type EntryHash = HoloHash<"entry">;
/** The hash of an action. */
export type ActionHash = HoloHash<"action">;
/** The hash of a DNA, which names its network. */
export type DnaHash = HoloHash<"dna">;
/** The hash of something outside the DHT, which can be a link's base or target. */
export type ExternalHash = HoloHash<"external">;
/** A hash that `get` can look up. */
export type AnyDhtHash = HoloHash<"entry" | "action" | "agent">;
/** A hash that can be a link's base or target. */
export type AnyLinkableHash = HoloHash<"entry" | "action" | "agent" | "external">;

/** The text form (`uhCkk…`), which compares with `===` and can key a Map. */
export type HoloHashB64<Kind extends HashKind = HashKind> = Hash<Kind>;

/** An `AgentPubKey` as text. */
export type AgentPubKeyB64 = HoloHashB64<"agent">;
/** An `EntryHash` as text. */
export type EntryHashB64 = HoloHashB64<"entry">;
/** An `ActionHash` as text. */
export type ActionHashB64 = HoloHashB64<"action">;
/** A `DnaHash` as text. */
export type DnaHashB64 = HoloHashB64<"dna">;

/** Turns a hash into its text form. Throws unless it is a hash, and of one of the kinds if any are named. */
export function toBase64<Kind extends HashKind>(hash: HoloHash<Kind>, ...kinds: NoInfer<Kind>[]): HoloHashB64<Kind> {
  if (typeof hash === "string") {
    throw new TypeError(`Expected a hash as bytes, got the text ${JSON.stringify(hash)}. Convert it with fromBase64.`);
  }
  return hashFromBytes(hash, ...kinds);
}

/** Turns a hash's text form into bytes. Throws unless it is a hash, and of that kind if one is named. */
export function fromBase64<Kind extends HashKind>(text: HoloHashB64<Kind>): HoloHash<Kind>;
export function fromBase64<Kind extends HashKind>(text: string, kind: Kind): HoloHash<Kind>;
export function fromBase64(text: string, ...kinds: HashKind[]): HoloHash {
  return hashToBytes(hashFromText(text, ...kinds));
}

/** Whether two hashes have the same bytes, which `===` does not tell. */
export function sameHash<Kind extends HashKind>(a: HoloHash<Kind>, b: HoloHash<Kind>): boolean {
  return toBase64(a) === toBase64(b);
}

/** Compares two hashes by their bytes, which is an order on which all agents agree. */
export function compareHashes(a: HoloHash, b: HoloHash): number {
  return compareTexts(toBase64(a), toBase64(b));
}

/** Whether a value is a hash, and of one of the kinds if any are named. */
export function isHash<Kind extends HashKind = HashKind>(value: unknown, ...kinds: Kind[]): value is HoloHash<Kind> {
  if (!ArrayBuffer.isView(value)) return false;
  try {
    hashFromBytes(value, ...kinds);
    return true;
  } catch {
    return false;
  }
}

/** Whether a value is an agent's key. It suits a schema, as in `z.custom(isAgentPubKey)`. */
export const isAgentPubKey = (value: unknown): value is AgentPubKey => isHash(value, "agent");
/** Whether a value is the hash of an entry. */
export const isEntryHash = (value: unknown): value is EntryHash => isHash(value, "entry");
/** Whether a value is the hash of an action. */
export const isActionHash = (value: unknown): value is ActionHash => isHash(value, "action");

/** Narrows a hash of any kind, such as a link's target, and throws if it is of another. */
export function asHash<Kind extends HashKind>(hash: HoloHash, kind: Kind): HoloHash<Kind> {
  toBase64(hash, kind);
  return hash as HoloHash<Kind>;
}
