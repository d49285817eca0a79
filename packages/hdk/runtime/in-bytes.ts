import { hashToBytes, type Hash } from "../../protocol/index.js";
import type { InBytes } from "../api/records.js";

const HASH_TEXT = /^uhC[\w-]{50}$/;
const FREE_TEXT = ["tag", "reason", "functions"];

/** Always a copy: in the simulation all conductors share the host's objects, and a zome may change what it is given. */
export function inBytes<Value>(value: Value): InBytes<Value> {
  return convert(value, true) as InBytes<Value>;
}

function convert(value: unknown, mayBeHash: boolean): unknown {
  if (typeof value === "string") return mayBeHash && HASH_TEXT.test(value) ? hashToBytes(value as Hash) : value;
  if (typeof value !== "object" || value === null) return value;
  if (ArrayBuffer.isView(value)) return new Uint8Array(value as Uint8Array);
  if (Array.isArray(value)) return value.map((item) => convert(item, mayBeHash));
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, convert(item, !FREE_TEXT.includes(key))]));
}
