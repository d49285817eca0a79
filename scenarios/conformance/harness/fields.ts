export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Uint8Array);

/** The first field of this name at any depth. The lines nest an action's fields differently. */
export function field<Value = unknown>(value: unknown, name: string): Value {
  if (isRecord(value) && name in value) return value[name] as Value;
  for (const part of isRecord(value) || Array.isArray(value) ? Object.values(value) : []) {
    const found = field<Value>(part, name);
    if (found !== undefined) return found;
  }
  return undefined as Value;
}

/** Keeps the shape of a value and forgets its content, for figures that no two conductors share. */
export function shapeOf(value: unknown): unknown {
  if (Array.isArray(value)) return value.slice(0, 1).map(shapeOf);
  if (isRecord(value)) return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, shapeOf(part)]));
  return value === null ? null : value instanceof Uint8Array ? "bytes" : typeof value;
}
