import { isObject } from "./forms.js";

/** The way to a part of a value, by the names of fields and the places in lists. */
export type Path = (string | number)[];

export interface Leaf {
  value: unknown;
  path: Path;
}

/** Every part of a value that is neither a list nor a plain object. */
export function leavesOf(value: unknown, path: Path = []): Leaf[] {
  if (Array.isArray(value)) return value.flatMap((item, index) => leavesOf(item, [...path, index]));
  if (!isPlain(value)) return [{ value, path }];
  return Object.entries(value).flatMap(([key, item]) => leavesOf(item, [...path, key]));
}

export function valueAt(value: unknown, path: Path): unknown {
  return path.reduce((part, step) => Object(part)[step], value);
}

/** Whether the path leads to that part of a value, or into it. */
export function isAtOrBelow(path: Path, part: Path): boolean {
  return part.every((step, at) => path[at] === step);
}

/** A copy in which one part is replaced. It shares all the others. */
export function withValueAt(value: unknown, [step, ...rest]: Path, part: unknown): unknown {
  if (step === undefined) return part;
  const inner = withValueAt(Object(value)[step], rest, part);
  return Array.isArray(value) ? value.with(step as number, inner) : { ...Object(value), [step]: inner };
}

/** An instance of a class has one more prototype than a plain object has, in any realm. */
export function isPlain(value: unknown): value is Record<string, unknown> {
  return isObject(value) && Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value) === null;
}
