import { Decoder } from "@msgpack/msgpack";
import { endOfValue, MAX_NESTING, MsgpackError } from "./layout.js";
import { pack, Packed } from "./pack.js";

/**
 * On a zome call's request: its payload as `packUserValue` wrote it. The call then bypasses the client's encoder and
 * decoder, which drop the content of a Map and round large integers.
 */
export const PACKED_PAYLOAD = Symbol.for("fermata.packedPayload");

export interface Leniency {
  /** A zome in Rust reads a bigint and a Map as they were meant. JavaScript would get a number and an object back. */
  allow?: readonly ("bigint" | "Map")[];
  /** Writes an undefined field as null, as the client does, in place of leaving it out. */
  keepsUndefinedFields?: boolean;
}

export const FOR_RUST: Leniency = { allow: ["bigint", "Map"] };

/** The decoder drops a byte-order mark from the start of a text that has more bytes than this. */
const MAX_BYTES_WITH_MARK = 200;

/** Like `pack`, but it refuses what would not be read back as it was, and says where in the value that is. */
export function packUserValue(value: unknown, what: string, leniency: Leniency = {}): Uint8Array {
  try {
    return pack(writable(value, leniency, []));
  } catch (error) {
    throw new TypeError(`${what} cannot be written as msgpack: ${(error as Error).message}`);
  }
}

/** An integer that a number cannot hold comes back as a bigint. Binary fields are views of `bytes`, and of its class. */
export function unpackUserValue(bytes: Uint8Array): unknown {
  // The decoder allocates whatever length a header claims, so the claims are checked first.
  endOfValue(bytes, 0);
  return withSafeNumbers(new Decoder({ useBigInt64: true, mapKeyConverter: String }).decode(bytes));
}

/** UTF-8 has no form for half of a surrogate pair, such as `slice` leaves of an emoji. An encoder writes U+FFFD. */
export function checkWholeText(text: string, what: string): string {
  if (!hasLoneSurrogate(text)) return text;
  throw new TypeError(`${what} holds half of a surrogate pair. Cut text between whole characters.`);
}

type Path = (string | number)[];

function writable(value: unknown, leniency: Leniency, path: Path): unknown {
  if (typeof value === "string") return writableText(value, path);
  if (Object.is(value, -0)) return Packed.float(-0);
  if (typeof value === "bigint" && !leniency.allow?.includes("bigint"))
    refuse("a bigint", path, "Use a number or text.");
  if (typeof value !== "object" || value === null) return value;
  if (path.length >= MAX_NESTING) throw new MsgpackError(`The value is nested more than ${MAX_NESTING} levels deep`);

  const inner = (item: unknown, step: string | number): unknown => {
    path.push(step);
    const written = writable(item, leniency, path);
    path.pop();
    return written;
  };
  // By its tag, since `instanceof` fails for what another realm has made, as under jest.
  const kind = Object.prototype.toString.call(value).slice("[object ".length, -1);
  if (kind === "Array") return (value as unknown[]).map(inner);
  if (kind === "Uint8Array") return value;
  // eslint-disable-next-line no-restricted-globals -- it reads no clock
  if (kind === "Date") return Number.isNaN(+value) ? refuse("an invalid Date", path, "") : new Date(+value);
  if (kind === "Promise") refuse("a promise", path, "Was an await left out?");
  if (kind === "Map" && leniency.allow?.includes(kind))
    return new Map(
      [...(value as Map<unknown, unknown>)].map((pair, index) => inner(pair, index) as [unknown, unknown]),
    );
  const fields = Object.entries(value);
  // An instance whose state is all private would be written as an empty map.
  const prototype: unknown = Object.getPrototypeOf(value);
  const isOpaque = fields.length === 0 && prototype !== null && Object.getPrototypeOf(prototype) !== null;
  if (kind !== "Object" || isOpaque) {
    const name = kind === "Object" ? value.constructor.name : kind;
    refuse(
      `${/^[AEIO]/.test(name) ? "an" : "a"} ${name}`,
      path,
      "Use an array or a plain object. Give bytes as a Uint8Array.",
    );
  }
  const written: Record<string, unknown> = {};
  for (const [key, field] of fields) {
    if (key === "__proto__") refuse("the key __proto__", path, "Use another key, or a list of pairs.");
    written[writableText(key, path)] = inner(field, key) ?? (leniency.keepsUndefinedFields ? null : field);
  }
  return written;
}

function writableText(text: string, path: Path): string {
  if (hasLoneSurrogate(text)) refuse("half of a surrogate pair", path, "Cut text between whole characters.");
  if (text.startsWith("\ufeff") && Buffer.byteLength(text) > MAX_BYTES_WITH_MARK)
    refuse("a long text that begins with a byte-order mark", path, "Remove the mark, or give the text as bytes.");
  return text;
}

function hasLoneSurrogate(text: string): boolean {
  return /\p{Surrogate}/u.test(text);
}

function refuse(what: string, path: Path, fix: string): never {
  const place = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${step}`)).join("");
  throw new MsgpackError(`it holds ${what}${place && ` at ${place}`}. ${fix}`.trim());
}

function withSafeNumbers(value: unknown): unknown {
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return value;
  for (const [key, item] of Object.entries(value)) Reflect.set(value, key, withSafeNumbers(item));
  return value;
}
