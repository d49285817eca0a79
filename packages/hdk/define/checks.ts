import { inspect } from "node:util";

export class DefinitionError extends TypeError {
  override name = "DefinitionError";
}

export type Fields = Record<string, unknown>;

export function refuse(place: string, wanted: string, got: unknown): never {
  const shown = inspect(got, { depth: 0, breakLength: Infinity, maxStringLength: 80, maxArrayLength: 5 });
  throw new DefinitionError(`${place} must be ${wanted}, but it is ${shown}.`);
}

/** With `known`, any other key is refused: a misspelt `validate` would accept everything in silence. */
export function checkFields(place: string, value: unknown, known?: readonly string[]): Fields {
  if (typeof value !== "object" || value === null || Array.isArray(value)) refuse(place, "an object", value);
  const stray = known && Object.keys(value).find((key) => !known.includes(key));
  if (stray !== undefined) {
    throw new DefinitionError(`${place} has no setting ${JSON.stringify(stray)}. It takes ${known!.join(", ")}.`);
  }
  return value as Fields;
}

export function checkName(place: string, name: unknown): string {
  return typeof name === "string" && name !== "" ? name : refuse(place, "text that is not empty", name);
}

export function checkOptional(place: string, value: unknown, type: "function" | "string" | "boolean"): void {
  if (value !== undefined && typeof value !== type) refuse(place, `a ${type}`, value);
}

export function checkChoice(place: string, value: unknown, choices: readonly string[]): void {
  if (value === undefined || choices.includes(value as string)) return;
  refuse(place, `one of ${choices.map((choice) => JSON.stringify(choice)).join(", ")}`, value);
}
