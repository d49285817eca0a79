import { createHash } from "node:crypto";
import { hashFromBytes, hashToBytes, pack, type Hash } from "../../protocol/index.js";
import { isBytes } from "../../shapes/index.js";
import { isHashText } from "../../trace/index.js";

/** Every text that the audit makes up holds one of these, such as "title4821", so that it is known wherever it turns up. */
export const MARKER = /[a-z]{1,8}\d{4}/;

/** Numbers from here on are taken for times. */
export const LARGE = 1e9;

/** The text of a hash that is given as bytes or as text. */
export function hashIn(value: unknown): Hash | undefined {
  if (typeof value === "string") return isHashText(value) ? (value as Hash) : undefined;
  if (!isBytes(value) || value.length !== 39 || value[0] !== 0x84 || value[2] !== 0x24) return undefined;
  try {
    return hashFromBytes(value);
  } catch {
    return undefined;
  }
}

/** A hash without its kind. A link names an agent by an entry's hash with the same core. */
export function addressOf(hash: string): string {
  return hash.slice(5);
}

/** Names a value that an app may have made up, and may make differently in another run. Undefined for any other. */
export function identityOf(value: unknown): string | undefined {
  const hash = hashIn(value);
  if (hash) return hash;
  if (typeof value === "string") return value.length >= 8 && /\d/.test(value) ? `text ${value}` : undefined;
  if (typeof value === "number") return Number.isSafeInteger(value) && value >= LARGE ? `number ${value}` : undefined;
  return isBytes(value) && value.length >= 8 ? `bytes ${digestOf(value)}` : undefined;
}

/** If both are hashes, the first in the form of the second. */
export function inFormOf(value: unknown, model: unknown): unknown {
  const hash = hashIn(value);
  if (!hash || !hashIn(model)) return value;
  return typeof model === "string" ? hash : hashToBytes(hash);
}

export function digestOf(value: unknown): string {
  return createHash("sha1").update(pack(value)).digest("base64url").slice(0, 12);
}

/** Whether the bytes hold the text, also as the components of a path do, with four bytes for each character. */
export function holdsText(bytes: Uint8Array | undefined, text: string): boolean {
  return bytes !== undefined && Buffer.from(bytes.filter(Boolean)).includes(text);
}

/** The words of a name in any case style, each in the singular. */
export function wordsIn(name = ""): string[] {
  const words = name.match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+/g) ?? [];
  return words.map((word) =>
    word
      .toLowerCase()
      .replace(/ies$/, "y")
      .replace(/(?<=.[a-rt-z])s$/, ""),
  );
}
