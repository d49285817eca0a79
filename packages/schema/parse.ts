import * as v from "valibot";

export type Path = readonly (string | number)[];

/** The first place at which a value departs from its schema. Each reader words its own error from this. */
export interface Mismatch {
  path: Path;
  /** The path as code writes it: `roles[0].name`. */
  place: string;
  value: unknown;
  /** What follows the place in a sentence: "must be text". */
  complaint: string;
  /** What belongs there, if the value is of another kind: "text". */
  expected?: string;
  /** The fields that are allowed, if the path ends in one that is not. */
  known?: string;
}

/** Gives the value as the schema reads it, without the fields that it does not name, or throws `errorOf`'s error. */
export function parse<Schema extends v.GenericSchema>(
  schema: Schema,
  value: unknown,
  errorOf: (mismatch: Mismatch) => Error,
): v.InferOutput<Schema> {
  const result = v.safeParse(schema, value, { abortEarly: true });
  if (result.success) return result.output;
  const [{ kind, type, message, input, path: steps = [] }] = result.issues;
  const path = steps.map(({ key }) => key as string | number);
  const place = path.map((key, index) => (typeof key === "number" ? `[${key}]` : index ? `.${key}` : key)).join("");
  const found = { path, place, value: input };
  // A schema's message names what it expects, and a check's is a whole complaint.
  if (kind !== "validation") throw errorOf({ ...found, complaint: `must be ${message}`, expected: message });
  if (type === "raw_check") throw errorOf({ ...found, complaint: `is none of ${message}`, known: message });
  throw errorOf({ ...found, complaint: message });
}
