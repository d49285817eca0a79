import { Buffer } from "node:buffer";
import type { LogEntry } from "../events.js";
import { LEFT_OUT } from "../format.js";
import { capSecretOf } from "../message-digest.js";

/** The length of a capability secret, an app token and an Ed25519 private key. */
export const SECRET_BYTES = 64;

/** Anything shorter is too likely to occur by chance. */
const MIN_SPELLING = 16;
const LONG_WORD = /[\w+/-]{16,}/g;
const BYTE_LIST = /\d{1,3}(?:,\s*\d{1,3}){15,}/g;

/** The secrets that a run is known to hold, in the ways in which programs spell bytes. */
export class Secrets {
  readonly #spellingsByStart = new Map<string, Set<string>>();

  constructor(named: readonly Uint8Array[], entries: readonly LogEntry[]) {
    for (const secret of named) this.#add(secret);
    for (const { event } of entries) {
      if (event.type === "secret") this.#add(event.bytes);
      const secret = event.type === "message" && event.outcome === "sent" && capSecretOf(event.message);
      if (secret) this.#add(secret);
    }
  }

  areIn(bytes: Uint8Array): boolean {
    return this.#areInWord(Buffer.from(bytes).toString("hex"));
  }

  scrub(text: string): string {
    if (text.length < MIN_SPELLING) return text;
    return text
      .replace(LONG_WORD, (word) => (this.#areInWord(word) ? LEFT_OUT : word))
      .replace(BYTE_LIST, (list) => {
        const bytes = Uint8Array.from(list.split(","), Number);
        return bytes.length === SECRET_BYTES || this.areIn(bytes) || this.areIn(asListItems(bytes)) ? LEFT_OUT : list;
      });
  }

  #areInWord(word: string): boolean {
    if (this.#spellingsByStart.size === 0) return false;
    for (let start = 0; start + MIN_SPELLING <= word.length; start++) {
      const spellings = this.#spellingsByStart.get(word.slice(start, start + MIN_SPELLING));
      if (spellings) for (const spelling of spellings) if (word.startsWith(spelling, start)) return true;
    }
    return false;
  }

  #add(secret: Uint8Array): void {
    const bytes = Buffer.from(secret);
    const hex = bytes.toString("hex");
    const base64 = bytes.toString("base64").replace(/=+$/, "");
    for (const spelling of [hex, hex.toUpperCase(), base64, bytes.toString("base64url")]) {
      if (spelling.length < MIN_SPELLING) continue;
      const start = spelling.slice(0, MIN_SPELLING);
      this.#spellingsByStart.set(start, (this.#spellingsByStart.get(start) ?? new Set()).add(spelling));
    }
  }
}

/** In msgpack a list of bytes has this marker before each one above 127, and a zome's error may print that msgpack. */
const UINT8_MARKER = 0xcc;

function asListItems(msgpack: Uint8Array): Uint8Array {
  const items: number[] = [];
  for (let at = 0; at < msgpack.length; at++) items.push(msgpack[msgpack[at] === UINT8_MARKER ? ++at : at]);
  return Uint8Array.from(items);
}
