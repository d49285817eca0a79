// JSON has integers of any size, and Rust's have 64 bits. Node 20's own functions round them, or refuse a bigint.
import { randomUUID } from "node:crypto";

/** Marks a string that stands for a number while `JSON` handles it. Nobody who sends JSON can know it. */
const MARK = randomUUID();
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** An integer of up to 64 bits that a number cannot hold comes back as a bigint. */
export function parseJson(text: string): unknown {
  const rounded: unknown = JSON.parse(text);
  if (!/\d{16}/.test(text)) return rounded;
  const marked = text.replace(STRING_OR_NUMBER, (token) => (needsBigInt(token) ? `"${MARK}${token}"` : token));
  return JSON.parse(marked, (_key, value: unknown) =>
    typeof value === "string" && value.startsWith(MARK) ? BigInt(value.slice(MARK.length)) : value,
  );
}

/** Keeps a bigint and -0. JSON has no NaN or Infinity, so they become text, where `JSON.stringify` would give null. */
export function jsonText(value: unknown, indent?: number): string {
  const mark = (_key: string, item: unknown): unknown => {
    if (typeof item === "bigint") return `${MARK}${item}`;
    if (Object.is(item, -0)) return `${MARK}-0`;
    return typeof item === "number" && !Number.isFinite(item) ? String(item) : item;
  };
  return JSON.stringify(value, mark, indent).replace(new RegExp(`"${MARK}(-?\\d+)"`, "g"), "$1");
}

function needsBigInt(token: string): boolean {
  if (!/^-?\d{16,20}$/.test(token) || Number.isSafeInteger(Number(token))) return false;
  return BigInt(token) >= -(2n ** 63n) && BigInt(token) < 2n ** 64n;
}
