import { mapParts } from "../model/parts.js";
import { unknown, type Shape } from "../model/shape.js";
import { expectedIn } from "./complaints.js";
import { END, mapOf, mentionsEnd, type Learner, type Place, type Reply } from "./place.js";

/** Serde's own arrays end at 32 items and its tuples at 16. A larger claim is not worth the memory. */
const MAX_LENGTH = 4096;
/** Arrays within arrays multiply, at the price of a few probes each. */
const MAX_ARRAY_VALUES = 2 ** 16;

export function learnList(place: Place, learner: Learner): Shape {
  const of = learner.learn(place.inside((item) => [item]));
  return { kind: "list", of, ...bytesTakenAt(place, of, 1) };
}

export function learnArray(place: Place, length: number, learner: Learner): Shape {
  if (length > MAX_LENGTH) return unknown(`it is an array of more than ${MAX_LENGTH} items`);
  const of = learner.learn(place.inside((item) => [item], pastItem(place, 0, length)));
  if (length * valuesIn(of) > MAX_ARRAY_VALUES)
    return unknown(`it is an array of more than ${MAX_ARRAY_VALUES} values`);
  return { kind: "list", of, length, ...bytesTakenAt(place, of, length) };
}

export function learnTuple(place: Place, name: string | undefined, learner: Learner): Shape {
  const size = expectedIn(place.complaint([]))?.match(/(?:of size|with) (\d+)(?: elements?)?$/)?.[1];
  const length = Number(size ?? 0);
  if (size === undefined ? !place.accepts([]) : length > MAX_LENGTH) return unknown("it is a tuple of unknown length");
  const items: Shape[] = [];
  const before: unknown[] = [];
  for (let index = 0; index < length; index++) {
    const earlier = [...before];
    const item = earlier.includes(undefined)
      ? unknown("it follows an item for which no value is known")
      : learner.learn(place.inside((value) => [...earlier, value], pastItem(place, index, length)));
    items.push(item);
    before.push(learner.exampleOf(item));
  }
  return { kind: "tuple", name, items };
}

export function learnMap(place: Place, learner: Learner): Shape {
  // The value's type is not known yet. Whether it takes the float or complains of it, the key was accepted.
  const isPastKey = (reply: Reply): boolean =>
    mentionsEnd(reply) || place.isPast(reply) || /^data did not match|^wrong msgpack marker F64/.test(reply ?? "");
  const key = learner.learn(place.inside((given) => mapOf([given, END]), isPastKey));
  const example = learner.exampleOf(key);
  if (example === undefined || key.kind === "any") return unknown("it is a map whose keys are of an unknown type");
  return { kind: "map", key, value: learner.learn(place.inside((value) => mapOf([example, value]))) };
}

function valuesIn(shape: Shape): number {
  let count = 0;
  mapParts(shape, (part) => {
    count += valuesIn(part);
    return part;
  });
  return Math.max(1, count) * ((shape.kind === "list" || shape.kind === "bytes" ? shape.length : undefined) ?? 1);
}

/** A sequence that ends after this item is too short, unless the item is its last. */
function pastItem(place: Place, index: number, length: number): (reply: Reply) => boolean {
  if (index === length - 1) return place.isPast;
  return (reply) => reply?.startsWith(`invalid length ${index + 1}, expected `) ?? false;
}

/** rmp-serde reads binary as a list of bytes, but not within an internally tagged enum or a flattened struct. */
function bytesTakenAt(place: Place, item: Shape, length: number): { takesBytes?: true } {
  const holdsBytes = item.kind === "integer" && item.min === 0 && item.max === 255;
  return holdsBytes && place.accepts(new Uint8Array(length)) ? { takesBytes: true } : {};
}
