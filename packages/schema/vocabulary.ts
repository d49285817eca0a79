// Valibot's schemas, each with the words for what it expects. They mix freely with Valibot's own.
import * as v from "valibot";

export type Schema<Value = unknown> = v.GenericSchema<unknown, Value>;
export type Fields<Entries extends v.ObjectEntries> = v.InferOutput<v.ObjectSchema<Entries, undefined>>;

export const text = v.string("text");
export const number = v.number("a number");
export const flag = v.boolean("true or false");
export const count = whole("a whole number, 0 or more");
// Under jest, a Uint8Array may be of another realm, where `instanceof` fails.
export const bytes = v.custom<Uint8Array>(ArrayBuffer.isView, "bytes");

export function whole(expected: string, min = 0, max = Number.MAX_SAFE_INTEGER): Schema<number> {
  return v.custom<number>(
    (value) => Number.isInteger(value) && (value as number) >= min && (value as number) <= max,
    expected,
  );
}

/** What `convert` makes of the value. It refuses one by throwing, or by giving undefined. */
export function converted<Value>(expected: string, convert: (value: unknown) => Value | undefined): Schema<Value> {
  const attempt = v.rawTransform<unknown, Value>(({ dataset, addIssue, NEVER }) => {
    try {
      const value = convert(dataset.value);
      if (value !== undefined) return value;
    } catch {
      // `expected` says what is wrong.
    }
    addIssue({ message: expected });
    return NEVER;
  });
  return v.pipe(v.unknown(), attempt);
}

/** Rust's `Option`: null if the field is null or was left out. */
export function orNull<Value>(schema: Schema<Value>): Schema<Value | null> {
  return v.nullish(schema, null);
}

export function oneOf<const Choice extends string>(choices: readonly Choice[]): Schema<Choice> {
  return v.picklist(choices, `one of ${choices.join(", ")}`);
}

export function list<Item>(item: Schema<Item>, min = 0, max = Infinity): Schema<Item[]> {
  if (min === 0 && max === Infinity) return v.array(item, "a list");
  return v.pipe(
    v.custom<unknown[]>(Array.isArray, "a list"),
    v.minLength(min, ({ received }) => `has ${received} items, and needs at least ${min}`),
    v.maxLength(max, ({ received }) => `has ${received} items, and the limit is ${max}`),
    v.array(item),
  );
}

/** Valibot's own objects let lists and bytes pass. */
export const anyObject = v.custom<Record<string, unknown>>(
  (value) => typeof value === "object" && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value),
  "an object",
);

/** Other fields are allowed. One that is missing gets the message that it would for `undefined`. */
export function object<Entries extends v.ObjectEntries>(entries: Entries): Schema<Fields<Entries>> {
  const expected = ({ path }: v.ObjectIssue): string =>
    v.safeParse(entries[path![0].key as string], undefined).issues?.[0].message ?? "given";
  return v.pipe(anyObject as Schema, v.object(entries, expected) as Schema<Fields<Entries>>);
}

/** Any other field is refused, and first, since a field that is missing may only be misspelt. */
export function strictObject<Entries extends v.ObjectEntries>(entries: Entries): Schema<Fields<Entries>> {
  const refuseStray = v.rawCheck<Record<string, unknown>>(({ dataset, addIssue }) => {
    const input = dataset.value as Record<string, unknown>;
    const key = dataset.typed ? Object.keys(input).find((name) => !Object.hasOwn(entries, name)) : undefined;
    if (key === undefined) return;
    const step = { type: "object", origin: "key", input, key, value: input[key] } as const;
    addIssue({ message: Object.keys(entries).join(", "), path: [step] });
  });
  return v.pipe(v.pipe(anyObject, refuseStray) as Schema, object(entries));
}

/** An object with names of the user's choosing. Valibot's `record` would drop one called "constructor". */
export function mapOf<Item>(item: Schema<Item>, name: Schema<string> = text): Schema<Map<string, Item>> {
  const toMap = v.transform((fields: Record<string, unknown>) => new Map<string, unknown>(Object.entries(fields)));
  return v.pipe(v.pipe(anyObject, toMap) as Schema, v.map(name, item) as Schema<Map<string, Item>>);
}

type Variant<Tag extends string, Table extends Record<string, v.ObjectEntries>> = {
  [Name in keyof Table]: { [Key in Tag]: Name } & Fields<Table[Name]>;
}[keyof Table];

/** An object whose other fields depend on its `tag`. Valibot's `variant` would try each in turn, for every message. */
export function variants<Tag extends string, Table extends Record<string, v.ObjectEntries>>(
  tag: Tag,
  table: Table,
  fields = object,
): Schema<Variant<Tag, Table>> {
  const tagged = { [tag]: oneOf(Object.keys(table)) };
  const schemas = new Map<unknown, Schema>(
    Object.keys(table).map((name) => [name, fields({ ...tagged, ...table[name] })]),
  );
  const untagged = object(tagged);
  const chosen = v.lazy((value) => schemas.get((value as Record<string, unknown> | null)?.[tag]) ?? untagged);
  return chosen as Schema<Variant<Tag, Table>>;
}
