import type { Eventual } from "./zome.js";

/** Not `instanceof`, since jest runs tests in a realm of their own. */
export function isPromise<Value>(value: Value): value is Extract<Value, Promise<unknown>> {
  return typeof (value as Promise<unknown> | null)?.then === "function";
}

/** Like `then`, but makes no promise of a value that is at hand. */
export function after<From, To>(value: Eventual<From>, next: (value: From) => Eventual<To>): Eventual<To> {
  return isPromise(value) ? (value as Promise<From>).then(next) : next(value as From);
}

export function mapAll<From, To>(items: From[], map: (item: From) => Eventual<To>): Eventual<To[]> {
  const results = items.map(map);
  return results.some(isPromise) ? Promise.all(results) : (results as To[]);
}
