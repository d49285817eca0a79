import type { StandardSchemaV1 } from "@standard-schema/spec";

/** A schema of any Standard Schema library: Zod, Valibot, ArkType and others. */
export type Shape<Value = unknown> = StandardSchemaV1<Value, Value>;

type Fit = { value: unknown; problem?: undefined } | { problem: string };

/** Gives an entry or an input a type, and checks nothing. */
export function unchecked<Value>(): Shape<Value> {
  return { "~standard": { version: 1, vendor: "fermata", validate: (value) => ({ value: value as Value }) } };
}

export function isShape(value: unknown): value is StandardSchemaV1 {
  return typeof (value as Partial<StandardSchemaV1> | null)?.["~standard"]?.validate === "function";
}

export async function fit(shape: StandardSchemaV1 | undefined, value: unknown): Promise<Fit> {
  if (!shape) return { value };
  const result = await shape["~standard"].validate(value);
  return result.issues ? { problem: result.issues.map(describeIssue).join("; ") } : { value: result.value };
}

function describeIssue({ path = [], message }: StandardSchemaV1.Issue): string {
  const place = Array.from(path, (step) => String(typeof step === "object" ? step.key : step)).join(".");
  return place ? `${place}: ${message}` : message;
}
