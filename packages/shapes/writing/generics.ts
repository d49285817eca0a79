import type { Struct } from "../model/shape.js";

/** Serde leaves a generic struct's arguments out of its name, so `Input<u8>` and `Input<String>` differ only in a field. */
export class Generics {
  readonly #families = new Map<string, Struct[]>();

  constructor(structs: Struct[]) {
    for (const struct of structs) {
      const outline = outlineOf(struct);
      this.#families.set(outline, [...(this.#families.get(outline) ?? []), struct]);
    }
  }

  /** The place of the one field in which this struct's namesakes differ, or -1. */
  parameterOf(struct: Struct): number {
    const [first, ...rest] = this.#families.get(outlineOf(struct)) ?? [];
    const varies = (first?.fields ?? []).map(({ shape }, at) =>
      rest.some(({ fields }) => JSON.stringify(fields[at].shape) !== JSON.stringify(shape)),
    );
    return varies.filter(Boolean).length === 1 ? varies.indexOf(true) : -1;
  }
}

function outlineOf({ name, fields, others }: Struct): string {
  return JSON.stringify([name, others, fields.map((field) => [field.name, field.isOptional])]);
}
