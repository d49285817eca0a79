import { hashFromBytes, unpack } from "../protocol/index.js";

const MAX_LENGTH = 2000;
const MAX_SHOWN_BYTES = 32;

/** A msgpack payload on one line, much as it was written in JavaScript. Never throws. */
export function describePayload(bytes: Uint8Array): string {
  try {
    const text = describe(unpack(bytes));
    return text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH)}… (${bytes.length} bytes in all)` : text;
  } catch {
    return `${describeBytes(bytes)}, which is not msgpack`;
  }
}

function describe(value: unknown): string {
  if (ArrayBuffer.isView(value)) return describeBytes(value as Uint8Array);
  if (Array.isArray(value)) return `[${value.slice(0, MAX_LENGTH).map(describe).join(", ")}]`;
  if (typeof value === "number") return String(value);
  if (typeof value !== "object" || value === null || "toJSON" in value) return JSON.stringify(value);
  const fields = Object.entries(value).map(
    ([key, field]) => `${/^\w+$/.test(key) ? key : JSON.stringify(key)}: ${describe(field)}`,
  );
  return fields.length === 0 ? "{}" : `{ ${fields.join(", ")} }`;
}

function describeBytes(bytes: Uint8Array): string {
  try {
    return `<hash ${hashFromBytes(bytes)}>`;
  } catch {
    const hex = Buffer.from(bytes.subarray(0, MAX_SHOWN_BYTES)).toString("hex");
    return `<${bytes.length} bytes${hex && ": "}${hex}${bytes.length > MAX_SHOWN_BYTES ? "…" : ""}>`;
  }
}
