import { isMap, pack, partsOf, unpackUserValue } from "../../protocol/index.js";
import { describePayload } from "../../ribosome/index.js";
import { hashTypeNames } from "../model/hashes.js";
import type { Shape } from "../model/shape.js";
import { misfitOf, type Misfit } from "./check.js";
import { withArticle } from "./expectation.js";
import { isBytes, kindOfHash } from "./forms.js";

const MAX_SHOWN_LENGTH = 80;

/** Says in one line where a payload departs from the shape. Null if it seems to fit, or is no msgpack. */
export function explainPayload(shape: Shape, payload: Uint8Array): string | null {
  let value: unknown;
  try {
    value = decodeKeepingKeys(payload);
  } catch {
    return null;
  }
  const misfit = misfitOf(shape, value);
  return misfit && [sentenceOf(misfit), hintOf(misfit)].filter(Boolean).join(" ");
}

export function hintOf({ slip }: Misfit): string {
  return slip ? `Did you mean ${JSON.stringify(slip.meant)} in place of ${clipped(JSON.stringify(slip.given))}?` : "";
}

function sentenceOf({ path, fault, expected, found }: Misfit): string {
  const place = `payload${path}`;
  if (fault === "missing") return `${place} is missing. It must be ${expected}.`;
  if (fault === "stray") return `${place} is not allowed in ${expected}.`;
  const kind = isBytes(found) ? kindOfHash(found) : null;
  const shown = kind ? withArticle(hashTypeNames([kind])[0]) : clipped(describePayload(pack(found)));
  return `${place} must be ${expected}, but got ${shown}.`;
}

function clipped(text: string): string {
  if (text.length <= MAX_SHOWN_LENGTH) return text;
  // A trace leaves out whole secrets, and could not recognise the start of one that was cut here.
  const start = [...text].slice(0, MAX_SHOWN_LENGTH).join("");
  return `${start.replace(/[\d, ]{16,}$|[\w+/-]{16,}$/, "")}…`;
}

/** The usual decoder turns every key into text, and so would hide the difference between `1` and `"1"`. */
function decodeKeepingKeys(bytes: Uint8Array): unknown {
  const parts = partsOf(bytes)?.map(decodeKeepingKeys);
  if (!parts) return unpackUserValue(bytes);
  if (!isMap(bytes[0])) return parts;
  const pairs = parts.flatMap((key, at): [unknown, unknown][] => (at % 2 === 0 ? [[key, parts[at + 1]]] : []));
  return pairs.every(([key]) => typeof key === "string") ? Object.fromEntries(pairs) : new Map(pairs);
}
