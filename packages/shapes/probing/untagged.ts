import { integerNamed, safeInteger, unknown, type Shape } from "../model/shape.js";
import { FLOAT, type Place } from "./place.js";
import { learnHash } from "./scalars.js";

const INTEGERS = [64, 32, 16, 8].flatMap((bits) => [integerNamed(`i${bits}`)!, integerNamed(`u${bits}`)!]);
/** No UTF-8, since a string would take that too. */
const BYTES = Uint8Array.of(0xff);
/** More than a tuple or a struct is likely to have, both of which take a list too. */
const LIST_LENGTH = 17;

/**
 * Serde drops the complaints of an untagged enum's variants, so all that can be seen is whether a value is taken. That
 * finds scalars and lists of them. Structs and tuples cannot be found or ruled out, and nor can an inner enum's names.
 */
export function learnUntagged(place: Place, name: string): Shape {
  const options = scalarsAt(place);
  const items = place.accepts([]) ? scalarsAt(place.inside((item) => Array(LIST_LENGTH).fill(item))) : [];
  // Items of two types may belong to two variants, and then one list cannot mix them.
  options.push(...items.map((of): Shape => ({ kind: "list", of })));
  const takesText = options.some(({ kind }) => kind === "string");
  const rest = unknown("an untagged enum does not say which other values it takes", {
    among: takesText ? ["object"] : ["string", "object"],
  });
  return { kind: "union", name, options: [...options, rest] };
}

function scalarsAt(place: Place): Shape[] {
  const binary: Shape | null = place.accepts(BYTES) ? { kind: "bytes" } : learnHash(place);
  const found: (Shape | false | null)[] = [
    place.accepts(true) && { kind: "boolean" },
    place.accepts(FLOAT) ? { kind: "float" } : integersAt(place),
    place.accepts("text") && { kind: "string" },
    binary,
  ];
  return found.filter((shape): shape is Shape => Boolean(shape));
}

function integersAt(place: Place): Shape | null {
  const max = INTEGERS.map(({ max }) => max)
    .sort((a, b) => b - a)
    .find((max) => place.accepts(safeInteger(max)));
  const min = [...INTEGERS.map(({ min }) => min).sort((a, b) => a - b), 1].find((min) =>
    place.accepts(safeInteger(min)),
  );
  return max === undefined || min === undefined ? null : { kind: "integer", min, max };
}
