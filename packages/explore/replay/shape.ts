import type { Departure } from "../deviation.js";
import type { Recording } from "./format.js";

type Check = (value: unknown) => boolean;

const text: Check = (value) => typeof value === "string";
const count: Check = (value) => Number.isSafeInteger(value) && (value as number) >= 0;
const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined || check(value);
const oneOf =
  (...choices: unknown[]): Check =>
  (value) =>
    choices.includes(value);
const listOf =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(check);
const having =
  (fields: Record<string, Check>): Check =>
  (value) =>
    typeof value === "object" &&
    value !== null &&
    Object.entries(fields).every(([key, check]) => check(Reflect.get(value, key)));

const point = { when: oneOf("before", "after"), moment: text };
const message = having({
  kind: oneOf("data", "signal", "call"),
  from: optional(text),
  to: optional(text),
  opType: optional(text),
  nth: optional(count),
  seqs: optional(having({ length: oneOf(2), 0: count, 1: count })),
});
const DEPARTURES: Record<Departure["type"], Check> = {
  hold: message,
  drop: message,
  pause: having({ node: text, stage: text }),
  late: having({ delayMs: count }),
  partition: having({ node: text }),
  crash: having({ node: text }),
};
const placed = having({
  type: oneOf(...Object.keys(DEPARTURES)),
  at: having(point),
  until: optional(having({ ...point, delayMs: optional(count) })),
});

const FIELDS: Record<keyof Recording, Check> = {
  seed: count,
  deviations: listOf((value) => placed(value) && DEPARTURES[(value as Departure).type](value)),
  limits: having({ maxDelayMs: count, maxPartitionMs: count, maxSteps: count }),
  moments: listOf(text),
  code: listOf(text),
  error: text,
};

export function assertRecording(value: unknown): asserts value is Recording {
  for (const [key, check] of Object.entries(FIELDS)) {
    if (!having({ [key]: check })(value)) throw new Error(`its "${key}" is wrong`);
  }
}
