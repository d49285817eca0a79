import type { HashKind } from "../../protocol/index.js";

/** The form of a value in msgpack. It is plain JSON, and whole in itself. */
export type Shape =
  | Unknown
  | { kind: "any" }
  | { kind: "null" }
  | { kind: "boolean" }
  | { kind: "float" }
  | { kind: "integer"; min: number; max: number }
  | { kind: "string"; minLength?: number; maxLength?: number }
  | { kind: "literal"; value: string | number | boolean }
  | { kind: "bytes"; length?: number }
  | { kind: "hash"; kinds: HashKind[]; takesText?: boolean }
  | { kind: "option"; of: Shape }
  | { kind: "list"; of: Shape; length?: number; takesBytes?: boolean }
  | { kind: "tuple"; name?: string; items: Shape[] }
  | { kind: "map"; key: Shape; value: Shape }
  | Struct
  | Enum
  | { kind: "union"; name?: string; options: Shape[] }
  /** A type that `@holochain/client` declares under this name. Only results and signals have them. */
  | { kind: "client"; name: string }
  /** Within `shape`, a `ref` with the same key stands for the whole. */
  | { kind: "recursive"; key: string; shape: Shape }
  | { kind: "ref"; key: string };

export type ShapeOf<Kind extends Shape["kind"]> = Extract<Shape, { kind: Kind }>;

/** What could not be learned. It differs from `any`, where the zome was seen to take everything. */
export interface Unknown {
  kind: "unknown";
  /** As a clause: "it is an untagged enum". */
  why: string;
  /** The Rust type with its whole path, for a part of a result. */
  rust?: string;
  /** If other values have been ruled out. Lists and bytes count as objects. */
  among?: ("string" | "object")[];
  /** One value that was accepted. */
  example?: unknown;
  /** The shape of the values that traces show here. Others may be allowed too. */
  seen?: Shape;
}

export interface Struct {
  kind: "struct";
  name?: string;
  fields: Field[];
  /** What becomes of other fields. "unlearned" means that the struct may have more than are listed. */
  others: "ignored" | "refused" | "unlearned";
}

export interface Field {
  name: string;
  shape: Shape;
  isOptional: boolean;
}

/**
 * Externally tagged (`{ Variant: value }`) without a `tag`, internally tagged (`{ tag: "Variant", …fields }`) with one,
 * and adjacently tagged (`{ tag: "Variant", content: value }`) with a `content` too. An untagged enum is a union.
 */
export interface Enum {
  kind: "enum";
  name?: string;
  tag?: string;
  content?: string;
  variants: Variant[];
}

/** A unit variant has no shape. */
export interface Variant {
  name: string;
  shape?: Shape;
}

export function unknown(why: string, more?: Omit<Unknown, "kind" | "why">): Unknown {
  return { kind: "unknown", why, ...more };
}

export function unionOf(options: Shape[]): Shape {
  return options.length === 1 ? options[0] : { kind: "union", options };
}

/** The range of a Rust integer such as `u8`. Null for any other name. In WASM, `usize` has 32 bits. */
export function integerNamed(name: string): ShapeOf<"integer"> | null {
  const [, sign, size] = /^([ui])(8|16|32|64|128|size)$/.exec(name) ?? [];
  if (!sign) return null;
  // msgpack has no wider integers.
  const count = 2 ** (size === "size" ? 32 : Math.min(Number(size), 64));
  return { kind: "integer", min: sign === "u" ? 0 : -count / 2, max: (sign === "u" ? count : count / 2) - 1 };
}

/** The nearest integer that a JavaScript client can send. */
export function safeInteger(bound: number): number {
  return Math.max(Number.MIN_SAFE_INTEGER, Math.min(bound, Number.MAX_SAFE_INTEGER));
}
