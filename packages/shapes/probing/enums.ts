import { unknown, type Enum, type Shape, type Variant } from "../model/shape.js";
import { expectedIn, fieldIn, namesIn, NO_SUCH_NAME, unquoted } from "./complaints.js";
import { FLOAT, mapOf, type Learner, type Place } from "./place.js";
import { learnStruct } from "./structs.js";

const UNLISTED = "it is an enum that does not list its variants, as with serde's other";

/** Null if it is no such enum. Serde does not name one, except in speaking of a tuple or struct variant. */
export function learnExternalEnum(outer: Place, learner: Learner): Shape | null {
  const names = namesIn(outer.complaint(NO_SUCH_NAME), "variant");
  if (!names) return null;
  return learner.named(names.join(" | "), outer, (place) =>
    enumOf(
      names.map((name) =>
        place.accepts(name) ? { name } : { name, shape: learner.learn(place.inside((value) => mapOf([name, value]))) },
      ),
    ),
  );
}

export function learnInternalEnum(place: Place, name: string, learner: Learner): Shape {
  const tag = fieldIn(place.complaint({}), "missing");
  const names = tag === undefined ? undefined : namesIn(place.complaint(mapOf([tag, NO_SUCH_NAME])), "variant");
  if (!names) return unknown(UNLISTED, { among: ["object"] });
  const variants = names.map((variant): Variant => {
    const beside = place.inside((rest) =>
      Array.isArray(rest)
        ? [variant, ...rest]
        : new Map([...mapOf([tag, variant]), ...(rest as Map<unknown, unknown>)]),
    );
    // Only a unit variant takes no items, and also a key that could be no field's.
    const isUnit = beside.accepts([]) && beside.accepts(mapOf([FLOAT, null]));
    return isUnit ? { name: variant } : { name: variant, shape: learnStruct(beside, undefined, learner) };
  });
  return { kind: "enum", name, tag, variants };
}

export function learnAdjacentEnum(place: Place, name: string, learner: Learner): Shape {
  const keys = expectedIn(place.complaint(mapOf([FLOAT, null])))?.match(/"(?:[^"\\]|\\.)*"/gs) ?? [];
  const [tag, content] = keys.map((key) => unquoted(key.slice(1, -1)));
  const names = keys.length === 2 ? namesIn(place.complaint(mapOf([tag, NO_SUCH_NAME])), "variant") : undefined;
  if (!names) return unknown(UNLISTED, { among: ["object"] });
  const variants = names.map((variant): Variant => {
    const shape = learner.learn(place.inside((value) => mapOf([tag, variant], [content, value])));
    return shape.kind === "null" && place.accepts(mapOf([tag, variant])) ? { name: variant } : { name: variant, shape };
  });
  return { ...enumOf(variants), name, tag, content };
}

/** Takes the names of the form `Enum::Variant` off the variants, and gives the enum its part. */
function enumOf(named: Variant[]): Enum {
  let name: string | undefined;
  const variants = named.map((variant) => {
    const { shape } = variant;
    if ((shape?.kind !== "struct" && shape?.kind !== "tuple") || !shape.name?.includes("::")) return variant;
    name = shape.name.split("::")[0];
    return { ...variant, shape: { ...shape, name: undefined } };
  });
  return { kind: "enum", name, variants };
}
