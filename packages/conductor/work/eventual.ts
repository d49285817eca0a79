import type { Eventual } from "../../ribosome/index.js";

/** Like `then`, but makes no promise of a value that is at hand. */
export function after<From, To>(value: Eventual<From>, next: (value: From) => Eventual<To>): Eventual<To> {
  return value instanceof Promise ? value.then(next) : next(value);
}

export function mapAll<From, To>(items: From[], map: (item: From) => Eventual<To>): Eventual<To[]> {
  const results = items.map(map);
  return results.some((result) => result instanceof Promise) ? Promise.all(results) : (results as To[]);
}
