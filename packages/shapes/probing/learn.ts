import { pack } from "../../protocol/index.js";
import { integerNamed, unknown, type Shape } from "../model/shape.js";
import { learnArray, learnList, learnMap, learnTuple } from "./collections.js";
import { expectedIn } from "./complaints.js";
import { learnAdjacentEnum, learnExternalEnum, learnInternalEnum } from "./enums.js";
import { FLOAT, Place, type Learner, type Reply } from "./place.js";
import { Ancestors } from "./recursion.js";
import { learnScalar, unfamiliar } from "./scalars.js";
import { learnStruct } from "./structs.js";
import { learnUntagged } from "./untagged.js";

export const MAX_DEPTH = 24;

/** For a type that takes a float, one of the others draws the complaint. A number names its type only to a boolean. */
const OPENERS = [FLOAT, true, "text", [], {}];
const MAX_QUOTED_LENGTH = 100;

/** Ends the learning of one type. Its message is a clause, and becomes the reason why the type is unknown. */
export class LimitReached extends Error {}

/** Learns the type that a serde decoder reads, from nothing but its complaints about msgpack. */
export function learnShape(decode: (message: Uint8Array) => Reply): Shape {
  const ancestors = new Ancestors();
  let depth = 0;
  const learner: Learner = {
    exampleOf: (shape) => ancestors.exampleOf(shape),
    named: (key, place, learnBody) => ancestors.named(key, place, learnBody),
    learn(place) {
      if (depth === MAX_DEPTH) return unknown(`it is nested more than ${MAX_DEPTH} deep`);
      depth++;
      const shape = learnPresent(place, learner);
      depth--;
      const isOption = shape.kind !== "null" && shape.kind !== "any" && place.accepts(null);
      return isOption ? { kind: "option", of: shape } : shape;
    },
  };
  try {
    return learner.learn(new Place((value) => decode(pack(value))));
  } catch (error) {
    if (error instanceof LimitReached) return unknown(error.message);
    throw error;
  }
}

function learnPresent(place: Place, learner: Learner): Shape {
  let complaint: string | null = null;
  for (const opener of OPENERS) complaint ??= place.complaint(opener);
  if (complaint === null) return { kind: "any" };

  const untagged = /^data did not match any variant of untagged enum (.*)$/s.exec(complaint);
  if (untagged) return learnUntagged(place, untagged[1]);
  // rmp-serde reads a 128-bit integer by itself, and casts one that is negative.
  if (complaint === "wrong msgpack marker F64" && place.accepts(1)) return integerNamed("i128")!;

  const expected = expectedIn(complaint) ?? "";
  return (
    learnScalar(place, expected) ??
    learnContainer(place, expected, learner) ??
    learnExternalEnum(place, learner) ??
    unfamiliar(
      place,
      `its decoder says only "${((expected && `expected ${expected}`) || complaint).slice(0, MAX_QUOTED_LENGTH)}"`,
    )
  );
}

function learnContainer(place: Place, expected: string, learner: Learner): Shape | null {
  if (expected === "a sequence") return learnList(place, learner);
  if (expected === "a map") return learnMap(place, learner);
  if (expected === "an empty array") return { kind: "tuple", items: [] };
  if (expected.startsWith("a tuple of size ")) return learnTuple(place, undefined, learner);
  const length = /^an array of length (\d+)$/.exec(expected)?.[1];
  if (length) return learnArray(place, Number(length), learner);

  const [, form, name] =
    /^((?:struct|tuple) variant|struct|tuple struct|(?:internally|adjacently) tagged enum)(?: (.+))?$/s.exec(
      expected,
    ) ?? [];
  switch (form) {
    case "struct variant":
      return learnStruct(place, name, learner);
    case "tuple variant":
      return learnTuple(place, name, learner);
    case "struct":
      return learner.named(name, place, (at) => learnStruct(at, name, learner));
    case "tuple struct":
      return learner.named(name, place, (at) => learnTuple(at, name, learner));
    case "internally tagged enum":
      return learner.named(name, place, (at) => learnInternalEnum(at, name, learner));
    case "adjacently tagged enum":
      return learner.named(name, place, (at) => learnAdjacentEnum(at, name, learner));
    default:
      return null;
  }
}
