/** Throws a ShapeError unless the value has its shape. */
export type Check = (value: unknown) => void;

export class ShapeError extends Error {
  /** Grows as the error passes outwards, so that a sound value costs no strings. */
  path = "";
}

export const text: Check = (value) => expect(typeof value === "string", "must be text");
export const boolean: Check = (value) => expect(typeof value === "boolean", "must be true or false");
export const count: Check = (value) => expect(isCount(value), "must be a whole number, 0 or more");

export function optional(check: Check): Check {
  return (value) => (value === undefined ? undefined : check(value));
}

export function orNull(check: Check): Check {
  return (value) => (value === null ? undefined : check(value));
}

export function oneOf(values: readonly string[]): Check {
  const known = new Set<unknown>(values);
  const complaint = `must be one of ${values.join(", ")}`;
  return (value) => expect(known.has(value), complaint);
}

export function indexBelow(length: number, what: string): Check {
  return (value) => {
    if (!isCount(value) || value >= length) throw new ShapeError(`must name one of the ${length} ${what}`);
  };
}

export function list(check: Check, minLength = 0, maxLength = Infinity): Check {
  return (value) => {
    if (!Array.isArray(value)) throw new ShapeError("must be a list");
    if (value.length < minLength) throw new ShapeError(`has ${value.length} items, and needs at least ${minLength}`);
    if (value.length > maxLength) throw new ShapeError(`has ${value.length} items, and the limit is ${maxLength}`);
    value.forEach((item, index) => within(index, check, item));
  };
}

/** Other fields are allowed, so that a version can gain some. */
export function object(fields: { [key: string]: Check }): Check {
  const checks = Object.entries(fields);
  return (value) => {
    expect(typeof value === "object" && value !== null && !Array.isArray(value), "must be an object");
    for (const [key, check] of checks) within(key, check, (value as { [key: string]: unknown })[key]);
  };
}

export function anyJson(maxNesting: number): Check {
  const fits = (value: unknown, levels: number): boolean =>
    typeof value !== "object" ||
    value === null ||
    (levels > 0 && Object.values(value).every((item) => fits(item, levels - 1)));
  const complaint = `is nested more than ${maxNesting} deep`;
  return (value) => expect(fits(value, maxNesting), complaint);
}

function within(key: string | number, check: Check, value: unknown): void {
  try {
    check(value);
  } catch (error) {
    if (error instanceof ShapeError) error.path = (typeof key === "number" ? `[${key}]` : `.${key}`) + error.path;
    throw error;
  }
}

function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

function expect(isSo: boolean, complaint: string): void {
  if (!isSo) throw new ShapeError(complaint);
}
