import { Decoder } from "@msgpack/msgpack";
import { Buffer, isUtf8 } from "node:buffer";
import { endOfValue } from "../../protocol/index.js";
import { LEFT_OUT, type Disguise, type Json } from "../format.js";
import { clipped, counted, isHashText } from "../wording.js";
import { SECRET_BYTES, type Secrets } from "./secrets.js";

/** What is kept of one payload. */
export const PAYLOAD_LIMITS = { values: 1000, items: 100, nesting: 24, characters: 4000, bytes: 128 } as const;

const SECRET_FIELD = /secret|password|passphrase|private_?key|(?:auth\w*|access|api|app)_?token|^token$/i;
const HASH_BYTES = 39;
const decoder = new Decoder({ useBigInt64: true, mapKeyConverter: (key) => keyText(key) });

/** Turns payloads into JSON that is bounded in size and free of secrets, noting the hashes that they name. */
export class PayloadReader {
  readonly hashes = new Set<string>();
  readonly disguises: Disguise[] = [];
  readonly #path: (string | number)[] = [];
  #valuesLeft: number = PAYLOAD_LIMITS.values;

  constructor(private readonly secrets: Secrets) {}

  read(msgpack: Uint8Array): Json {
    const decoded = tryDecode(msgpack);
    return decoded ? this.plain(decoded.value) : this.#disguised("bytes", this.#bytes(msgpack, 0));
  }

  plain(value: unknown, depth = 0): Json {
    if (--this.#valuesLeft < 0 || depth > PAYLOAD_LIMITS.nesting) return "…";
    if (value === null || value === undefined) return null;
    if (typeof value === "boolean") return value;
    if (typeof value === "number" || typeof value === "bigint") return this.#number(value);
    if (typeof value === "string")
      return isHashText(value) ? this.#disguised("text", this.#text(value)) : this.#text(value);
    if (value instanceof Uint8Array) {
      return isHash(value) ? this.#bytes(value, depth) : this.#disguised("bytes", this.#bytes(value, depth));
    }
    if (value instanceof Date) return this.#disguised("date", value.toJSON());
    if (Array.isArray(value)) return this.#list(value, depth);
    return this.#fields(Object.entries(value), depth);
  }

  #number(value: number | bigint): Json {
    if (Object.is(value, -0)) return this.#disguised("number", "-0");
    const isExact = typeof value === "number" ? Number.isFinite(value) : Number.isSafeInteger(Number(value));
    return isExact ? Number(value) : this.#disguised("number", String(value));
  }

  #disguised(form: Disguise[0], shown: Json): Json {
    this.disguises.push([form, ...this.#path]);
    return shown;
  }

  #at(step: string | number, value: unknown, depth: number): Json {
    this.#path.push(step);
    const shown = this.plain(value, depth + 1);
    this.#path.pop();
    return shown;
  }

  #text(text: string): string {
    if (!isHashText(text)) return clipped(this.secrets.scrub(text), PAYLOAD_LIMITS.characters);
    this.hashes.add(text);
    return text;
  }

  #list(items: unknown[], depth: number): Json {
    // Rust writes a Vec<u8> as a list of numbers.
    if (items.length >= 16 && items.every(isByte)) {
      const bytes = Uint8Array.from(items);
      if (isHash(bytes) || this.#isSecret(bytes) || unwrap(bytes))
        return this.#disguised("list", this.#bytes(bytes, depth));
    }
    const kept: Json[] = [];
    for (const item of items) {
      if (kept.length === PAYLOAD_LIMITS.items || this.#valuesLeft <= 0) break;
      kept.push(this.#at(kept.length, item, depth));
    }
    return kept.length < items.length ? [...kept, `… ${items.length - kept.length} more`] : kept;
  }

  #fields(fields: [string, unknown][], depth: number): Json {
    const kept: [string, Json][] = [];
    for (const [key, value] of fields) {
      if (kept.length === PAYLOAD_LIMITS.items || this.#valuesLeft <= 0) break;
      const isSecret = SECRET_FIELD.test(key) && couldBeSecret(value);
      const name = this.#text(key);
      kept.push([name, isSecret ? LEFT_OUT : this.#at(name, value, depth)]);
    }
    if (kept.length < fields.length) kept.push(["…", `${fields.length - kept.length} more`]);
    return Object.fromEntries(kept);
  }

  #bytes(bytes: Uint8Array, depth: number): Json {
    if (isHash(bytes)) return this.#text(hashText(bytes));
    const inner = bytes.length === SECRET_BYTES ? null : unwrap(bytes);
    if (inner) return this.plain(inner.value, depth + 1);
    const text = isUtf8(bytes) ? Buffer.from(bytes).toString() : "";
    if (this.#isSecret(bytes)) return LEFT_OUT;
    if (text && !/\p{Cc}/u.test(text)) return this.#text(text);
    const hex = Buffer.from(bytes.subarray(0, PAYLOAD_LIMITS.bytes)).toString("hex");
    const rest = bytes.length > PAYLOAD_LIMITS.bytes ? "…" : "";
    return `<${counted(bytes.length, "byte")}${hex && " "}${this.secrets.scrub(hex)}${rest}>`;
  }

  /** A secret that only a zome has seen can be told by its length alone. Signatures go with them, and are no loss. */
  #isSecret(bytes: Uint8Array): boolean {
    const shown = bytes.subarray(0, PAYLOAD_LIMITS.characters + SECRET_BYTES);
    return bytes.length === SECRET_BYTES || this.secrets.areIn(shown);
  }
}

function tryDecode(bytes: Uint8Array): { value: unknown } | null {
  try {
    // The decoder would allocate whatever length a header claims.
    endOfValue(bytes, 0);
    return { value: decoder.decode(bytes) };
  } catch {
    return null;
  }
}

/** Entries and signals travel as msgpack within msgpack. A map, array, string or binary is unlikely to be chance. */
function unwrap(bytes: Uint8Array): { value: unknown } | null {
  const [first] = bytes;
  const isContainer =
    (first >= 0x80 && first <= 0xbf) || (first >= 0xc4 && first <= 0xc6) || (first >= 0xd9 && first <= 0xdf);
  return isContainer ? tryDecode(bytes) : null;
}

function couldBeSecret(value: unknown): boolean {
  if (typeof value === "string") return !isHashText(value);
  if (Array.isArray(value)) return value.length > 0 && value.every(isByte);
  return value instanceof Uint8Array && !isHash(value);
}

function isByte(value: unknown): value is number {
  return Number.isInteger(value) && (value as number) >= 0 && (value as number) <= 255;
}

function isHash(bytes: Uint8Array): boolean {
  return bytes.length === HASH_BYTES && bytes[0] === 0x84 && bytes[1] >> 4 === 2 && bytes[2] === 0x24;
}

function hashText(bytes: Uint8Array): string {
  return `u${Buffer.from(bytes).toString("base64url")}`;
}

function keyText(key: unknown): string {
  if (!(key instanceof Uint8Array)) return String(key);
  if (isHash(key)) return hashText(key);
  return key.length === SECRET_BYTES ? LEFT_OUT : Buffer.from(key).toString("hex");
}
