import { inspect } from "node:util";
import { hashFromBytes, hashToBytes, type Hash } from "../../protocol/index.js";

/** A hash as bytes, which is how the client gives it, or as text (`uhCkk…`). */
export type AnyHash = Uint8Array | string;

export type OneOrMore<Value> = Value | readonly Value[];

export function asList<Value>(values: OneOrMore<Value>): readonly Value[] {
  return Array.isArray(values) ? values : [values as Value];
}

export function textOfHash(hash: AnyHash, role: string): Hash {
  try {
    return hashFromBytes(typeof hash === "string" ? hashToBytes(hash as Hash) : hash);
  } catch (cause) {
    throw new TypeError(`${role} must be a Holochain hash, as bytes or as text, but got ${shown(hash)}.`, { cause });
  }
}

/** A time limit, which may be `Infinity`. */
export function durationOf(name: string, value: unknown): number {
  if (typeof value === "number" && value >= 0) return value;
  throw new TypeError(`\`${name}\` must be a number of milliseconds, 0 or more, but it is ${inspect(value)}.`);
}

/** A span that will be sat out, and so must be finite. */
export function checkedDuration(valueMs: number, role: string): number {
  if (Number.isFinite(valueMs) && valueMs >= 0) return valueMs;
  throw new TypeError(`${role} must be a number of milliseconds, 0 or more, but got ${shown(valueMs)}.`);
}

/** A value that a user gave, short enough for one line of an error. */
export function shown(value: unknown): string {
  return inspect(value, { depth: 0, maxArrayLength: 4, maxStringLength: 60, breakLength: Infinity });
}

export function repeat<Item>(item: Item, amount: number, what = "players"): Item[] {
  if (Number.isInteger(amount) && amount >= 0) return Array.from({ length: amount }, () => item);
  throw new TypeError(`The number of ${what} must be a whole number, but it is ${inspect(amount)}.`);
}

export function oneOf<Choice extends string>(name: string, value: unknown, choices: readonly Choice[]): Choice {
  const choice = choices.find((candidate) => candidate === value);
  if (choice === undefined)
    throw new TypeError(`There is no ${name} ${inspect(value)}. Choose from: ${choices.join(", ")}.`);
  return choice;
}
