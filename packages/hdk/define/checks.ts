import { inspect } from "node:util";
import * as v from "valibot";
import { parse, type Schema } from "../../schema/index.js";

export class DefinitionError extends TypeError {
  override name = "DefinitionError";
}

export const aName = v.custom<string>((name) => typeof name === "string" && name !== "", "text that is not empty");

export function choice(choices: readonly string[]): Schema {
  return v.optional(v.picklist(choices, `one of ${choices.map((name) => JSON.stringify(name)).join(", ")}`));
}

const KINDS = { Zome: ["A", "zome"], Dna: ["A", "DNA"], App: ["An", "app"] };

export function checkDefinition(kind: keyof typeof KINDS, schema: Schema, given: unknown): void {
  const [article, noun] = KINDS[kind];
  const placed = (place: string): string => {
    if (place === "") return `The ${noun} given to define${kind}`;
    return place === "name" ? `${article} ${noun}'s name` : `In ${noun} ${(given as { name: string }).name}, ${place}`;
  };
  parse(schema, given, ({ path, place, value, complaint, expected, known }) => {
    if (expected) return refusal(placed(place), expected, value);
    if (!known) return new DefinitionError(`${placed(place)} ${complaint}`);
    const owner = placed(path.slice(0, -1).join("."));
    return new DefinitionError(`${owner} has no setting ${JSON.stringify(path.at(-1))}. It takes ${known}.`);
  });
}

export function refusal(place: string, expected: string, got: unknown): DefinitionError {
  const shown = inspect(got, { depth: 0, breakLength: Infinity, maxStringLength: 80, maxArrayLength: 5 });
  return new DefinitionError(`${place} must be ${expected}, but it is ${shown}.`);
}
