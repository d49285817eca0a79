// A first scenario as data, so that it can be tried before it is written.
import {
  exampleOf,
  isBytes,
  isObject,
  kindOfHash,
  leavesOf,
  valueAt,
  type Path,
  type Shape,
  type Supply,
} from "../../shapes/index.js";

/** Stands for a value that is known only when the scenario runs: the writer's key, or a part of a write's result. */
export class Reference {
  constructor(
    readonly source: Call | "alice",
    readonly path: Path = [],
  ) {}
}

export interface Call {
  zome: string;
  fn: string;
  /** It may hold references. */
  payload: unknown;
}

export interface Plan {
  role: string;
  /** Alice's calls. */
  writes: Call[];
  /** Bob's call, and what his result has at the path. */
  read: Call;
  path: Path;
  expected: string | Reference;
}

/** A hash that one of the writes returned. */
export interface KnownHash {
  value: Uint8Array;
  reference: Reference;
}

/** Marks the text that is written, so that it is recognised in what is read. */
export const EXAMPLE = "example";

/** Null if the input needs a hash that is not among these, or a value of an unknown shape. The first that fits is taken. */
export function payloadFor(input: Shape, hashes: KnownHash[], listLength = 0): { payload: unknown } | null {
  let isPossible = true;
  const supplyWith =
    (suffix: string): Supply =>
    (shape, field) => {
      if (shape.kind === "string" && shape.maxLength === undefined)
        return textFor(field, suffix).padEnd(shape.minLength ?? 0, ".");
      if (shape.kind === "list" && shape.length === undefined && listLength > 0) {
        const items = Array.from({ length: listLength }, (_, at) =>
          exampleOf(shape.of, supplyWith(`${suffix} ${at + 1}`), field),
        );
        return items.includes(undefined) ? undefined : items;
      }
      if (shape.kind !== "hash") return undefined;
      if (shape.kinds.includes("agent")) return new Reference("alice");
      const known = hashes.find(({ value }) => shape.kinds.includes(kindOfHash(value)!));
      isPossible &&= known !== undefined;
      return known?.reference;
    };
  const payload = exampleOf(input, supplyWith(""));
  return isPossible && payload !== undefined ? { payload } : null;
}

/** Validators commonly check these two. */
function textFor(field = "text", suffix: string): string {
  if (/e_?mail/i.test(field)) return `${EXAMPLE}@example.com`;
  return /ur[li]s?$/i.test(field)
    ? "https://example.com/"
    : `${EXAMPLE} ${field.replace(/[^A-Za-z\d]+/g, " ")}${suffix}`;
}

/** A record's header also names the action before it, which has nothing to do with what was written. */
export function hashesIn(call: Call, result: unknown): KnownHash[] {
  return leavesOf(result).flatMap(({ value, path }) => {
    const isOfWrite =
      isBytes(value) && ["action", "entry"].includes(kindOfHash(value)!) && path.at(-1) !== "prev_action";
    return isOfWrite ? [{ value, reference: new Reference(call, path) }] : [];
  });
}

export function resolved(value: unknown, sources: ReadonlyMap<Reference["source"], unknown>): unknown {
  if (value instanceof Reference) return valueAt(sources.get(value.source), value.path);
  if (Array.isArray(value)) return value.map((item) => resolved(item, sources));
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, resolved(item, sources)]));
}

/** The last write, and those whose results the plan uses. */
export function withNeededWrites(plan: Plan): Plan {
  const needed = new Set<Reference["source"]>(plan.writes.slice(-1));
  const need = (value: unknown): void => {
    for (const leaf of leavesOf(value)) if (leaf.value instanceof Reference) needed.add(leaf.value.source);
  };
  need([plan.read.payload, plan.expected]);
  for (const write of plan.writes.toReversed()) if (needed.has(write)) need(write.payload);
  return { ...plan, writes: plan.writes.filter((write) => needed.has(write)) };
}
