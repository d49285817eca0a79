import { hashFromBytes, unpack, type CellId, type Hash, type HashKind } from "../../protocol/index.js";
import { messageOf } from "../base/errors.js";
import { listOf, quote } from "../wording/names.js";
import { MalformedRequest } from "./errors.js";

const SHOWN_CHARACTERS = 60;

/** A part of a request. It knows its place, so that a mistake can be named. */
export class Field {
  constructor(
    readonly value: unknown,
    private readonly name: string,
    private readonly parent?: Field,
  ) {}

  static decode(bytes: Uint8Array, name: string): Field {
    try {
      return new Field(unpack(bytes), name);
    } catch (error) {
      throw new MalformedRequest(`${name} is not msgpack: ${messageOf(error)}`);
    }
  }

  at(key: string): Field {
    const object = this.object();
    return new Field(Object.hasOwn(object, key) ? object[key] : undefined, key, this);
  }

  /** Undefined if the field is null or was left out. */
  get optional(): Field | undefined {
    return this.value === null || this.value === undefined ? undefined : this;
  }

  text(): string {
    return typeof this.value === "string" ? this.value : this.refuse("a string");
  }

  flag(): boolean {
    return typeof this.value === "boolean" ? this.value : this.refuse("true or false");
  }

  integer(min = 0, max = Infinity): number {
    const value = typeof this.value === "bigint" ? Number(this.value) : this.value;
    if (typeof value === "number" && Number.isInteger(value) && value >= min && value <= max) return value;
    return this.refuse(max === Infinity ? "a whole number" : `a whole number from ${min} to ${max}`);
  }

  /** Rust reads bytes from a list of numbers too. */
  bytes(length?: number): Uint8Array {
    const bytes = Array.isArray(this.value) && this.value.every(isByte) ? Uint8Array.from(this.value) : this.value;
    if (bytes instanceof Uint8Array && (length === undefined || bytes.length === length)) return bytes;
    return this.refuse(length === undefined ? "bytes" : `${length} bytes`);
  }

  hash<Kind extends HashKind>(kind: Kind): Hash<Kind> {
    try {
      return hashFromBytes<Kind>(this.bytes(), kind);
    } catch {
      return this.refuse(`the 39 bytes of a hash of the kind "${kind}"`);
    }
  }

  cellId(): CellId {
    const [dna, agent] = this.pair();
    return { dna: dna.hash("dna"), agent: agent.hash("agent") };
  }

  list(): Field[] {
    if (!Array.isArray(this.value)) return this.refuse("a list");
    return this.value.map((item: unknown, index) => new Field(item, String(index), this));
  }

  pair(): [Field, Field] {
    const items = this.list();
    return items.length === 2 ? (items as [Field, Field]) : this.refuse("a list of two");
  }

  entries(): [key: string, value: Field][] {
    return Object.keys(this.object()).map((key) => [key, this.at(key)]);
  }

  oneOf<Choice extends string>(choices: readonly Choice[]): Choice {
    const found = choices.find((choice) => choice === this.value);
    if (found !== undefined) return found;
    throw new MalformedRequest(`${this.path()} is ${describe(this.value)}. ${listOf("choices", choices)}`);
  }

  /** Reads `{ type, value }`. */
  variant<Result>(readers: { [type: string]: (value: Field) => Result }): Result {
    return readers[this.at("type").oneOf(Object.keys(readers))]!(this.at("value"));
  }

  refuse(expected: string): never {
    throw new MalformedRequest(`${this.path()} should be ${expected}, but is ${describe(this.value)}.`);
  }

  private object(): { [key: string]: unknown } {
    const { value } = this;
    const isObject = typeof value === "object" && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
    return isObject ? (value as { [key: string]: unknown }) : this.refuse("an object");
  }

  private path(): string {
    return this.parent ? `${this.parent.path()}.${this.name}` : this.name;
  }
}

function isByte(value: unknown): value is number {
  return typeof value === "number" && (value & 0xff) === value;
}

function describe(value: unknown): string {
  if (value === undefined) return "missing";
  if (typeof value === "string") return quote(value.slice(0, SHOWN_CHARACTERS));
  if (value instanceof Uint8Array) return `${value.length} bytes`;
  if (Array.isArray(value)) return `a list of ${value.length}`;
  return typeof value === "object" && value !== null ? "an object" : String(value);
}
