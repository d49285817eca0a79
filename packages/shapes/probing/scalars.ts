import { hashFromBytes } from "../../protocol/index.js";
import { HASH_KINDS, sampleHash } from "../model/hashes.js";
import { integerNamed, safeInteger, unionOf, unknown, type Shape, type ShapeOf } from "../model/shape.js";
import { exampleOf } from "../values/example.js";
import type { Place } from "./place.js";

const PLAIN: [expected: RegExp, shape: Shape][] = [
  [/^unit$|^unit (struct|variant) /, { kind: "null" }],
  [/^a boolean$/, { kind: "boolean" }],
  [/^f(32|64)$/, { kind: "float" }],
  [/^a character$/, { kind: "string", minLength: 1, maxLength: 1 }],
  [/^(a (borrowed )?|path )string$/, { kind: "string" }],
  [/^(a (borrowed )?)?byte array$/, { kind: "bytes" }],
];

/** What types with a decoder of their own, such as dates and addresses, often take. */
const SAMPLES = ["text", "2024-01-01T00:00:00Z", "2024-01-01", "https://example.com/", "1", 1, 0, true, [], {}];

/** Null if `expected` names no scalar. */
export function learnScalar(place: Place, expected: string): Shape | null {
  if (expected.startsWith("a HoloHash")) return learnHash(place) ?? unknown("it takes no known kind of hash");
  const integer = integerNamed(expected.replace(/^a nonzero /, ""));
  if (integer) return learnInteger(place, integer, expected);
  const length = /^a (?:borrowed )?byte array of length (\d{1,5})$/.exec(expected)?.[1];
  const shape: Shape | undefined = length
    ? { kind: "bytes", length: Number(length) }
    : PLAIN.find(([pattern]) => pattern.test(expected))?.[1];
  if (!shape) return null;
  // With `try_from`, serde names the type that is read first, and the app then refuses some of its values.
  if (place.accepts(exampleOf(shape))) return shape;
  const picky = unfamiliar(place, `it takes ${expected}, but not every one`);
  return shape.kind === "string" ? { ...picky, among: ["string"] } : picky;
}

export function learnHash(place: Place): Shape | null {
  const kinds = HASH_KINDS.filter((kind) => place.accepts(sampleHash(kind)));
  if (kinds.length === 0) return null;
  return { kind: "hash", kinds, takesText: place.accepts(hashFromBytes(sampleHash(kinds[0]))) };
}

/** One accepted value says nothing of the type, but lets the fields around it be learned. */
export function unfamiliar(place: Place, why: string): ShapeOf<"unknown"> {
  const example = SAMPLES.find((sample) => place.accepts(sample));
  return unknown(why, example === undefined ? {} : { example });
}

function learnInteger(place: Place, whole: ShapeOf<"integer">, expected: string): Shape {
  const ranges = expected.startsWith("a nonzero")
    ? [
        { ...whole, min: 1 },
        { ...whole, max: -1 },
      ].filter(({ min, max }) => min <= max)
    : [whole];
  const complaint = place.complaint(safeInteger(ranges[0].max)) ?? place.complaint(safeInteger(ranges[0].min));
  if (complaint === null) return unionOf(ranges);
  // The crate serde_repr writes an enum as its number, and lists the numbers.
  const listed = /^invalid value: -?\d+, expected (?:one of: )?(-?\d+(?:(?:, | or )-?\d+)*)$/.exec(complaint)?.[1];
  if (!listed) return unfamiliar(place, `it takes ${expected}, but not every one`);
  return unionOf(listed.split(/, | or /).map((value) => ({ kind: "literal", value: Number(value) })));
}
