import type { Field, Shape, Struct } from "../model/shape.js";
import { expectedIn, fieldIn, namesIn, NO_SUCH_NAME } from "./complaints.js";
import { END, FLOAT, mapOf, mentionsEnd, type Learner, type Pair, type Place } from "./place.js";

/** Where serde has buffered a value, it takes a field's number only if that fits in one byte. */
const MAX_FIELDS = 255;

interface Slot {
  /** Its number, or else its name. */
  key: number | string;
  name: string | undefined;
  shape: Shape;
  example: unknown;
  isRequired?: boolean;
}

/** A derived decoder takes a field's number for its name, so its fields can be counted through without knowing any. */
export function learnStruct(place: Place, name: string | undefined, learner: Learner): Struct {
  const slots: Slot[] = [];
  let others: Struct["others"] = "unlearned";
  const takesNumbers = expectedIn(place.complaint(mapOf([FLOAT, null]))) === "field identifier";
  while (takesNumbers && others === "unlearned" && slots.length < MAX_FIELDS) {
    // A field that exists refuses the float, or else being given twice.
    const reply = place.send(mapOf([slots.length, FLOAT], [slots.length, FLOAT], [END, null]));
    if (mentionsEnd(reply)) others = "ignored";
    else if (expectedIn(reply)?.startsWith("field index")) others = "refused";
    else slots.push(learnSlot(place, slots.length, learner));
  }
  if (slots.length === 0 && !(takesNumbers && place.accepts([]))) return learnByName(place, name, learner);

  const isSettled = markRequired(place, slots, learner);
  const fields = slots.flatMap(({ name, shape, isRequired }) =>
    name === undefined ? [] : [{ name, shape, isOptional: !isRequired }],
  );
  return { kind: "struct", name, fields, others: isSettled && fields.length === slots.length ? others : "unlearned" };
}

function learnSlot(place: Place, key: number | string, learner: Learner): Slot {
  const shape = learner.learn(place.inside((value) => mapOf([key, value], [END, null]), mentionsEnd));
  const example = learner.exampleOf(shape);
  if (typeof key === "string") return { key, name: key, shape, example };
  const twice = example === undefined ? null : place.send(mapOf([key, example], [key, example], [END, null]));
  return { key, name: fieldIn(twice, "duplicate"), shape, example };
}

/** Gives serde each field that it misses, until it misses none. False if a field without an example stopped that early. */
function markRequired(place: Place, slots: Slot[], learner: Learner): boolean {
  const given: Pair[] = [];
  for (;;) {
    const missing = fieldIn(place.complaint(mapOf(...given)), "missing");
    if (missing === undefined) return true;
    const slot = slots.find(({ name }) => name === missing) ?? nameSlot(place, slots, missing, learner);
    if (!slot || slot.isRequired) return false;
    slot.isRequired = true;
    if (slot.example === undefined) return slot === slots.at(-1);
    given.push([slot.key, slot.example]);
  }
}

/** A field that has no example cannot be given twice, so it shows its name only by being missed. */
function nameSlot(place: Place, slots: Slot[], name: string, learner: Learner): Slot | undefined {
  const unnamed = slots.filter((slot) => slot.name === undefined);
  if (unnamed.length === 0) return undefined;
  return Object.assign(unnamed[0], unnamed.length === 1 ? { name } : learnSlot(place, name, learner));
}

/** With `flatten`, or a decoder written by hand, only the fields that serde misses can be found. */
function learnByName(place: Place, name: string | undefined, learner: Learner): Struct {
  const fields: Field[] = [];
  const given: Pair[] = [];
  while (fields.length < MAX_FIELDS) {
    const missing = fieldIn(place.complaint(mapOf(...given)), "missing");
    if (missing === undefined || fields.some((field) => field.name === missing)) break;
    const earlier = [...given];
    const inner = place.inside(
      (value) => mapOf(...earlier, [missing, value], [missing, value]),
      (reply) => fieldIn(reply, "duplicate") === missing,
    );
    const shape = learner.learn(inner);
    fields.push({ name: missing, shape, isOptional: false });
    const example = learner.exampleOf(shape);
    // It may be the tag of a flattened enum, and then what is missed next belongs to one variant alone.
    if (example === undefined || expectedIn(inner.complaint(FLOAT))?.startsWith("variant ")) break;
    given.push([missing, example]);
  }
  const allowed = namesIn(place.complaint(mapOf([NO_SUCH_NAME, null])), "field");
  return { kind: "struct", name, fields, others: allowed?.length === fields.length ? "refused" : "unlearned" };
}
