import { AssertionError } from "node:assert";
import { AsyncLocalStorage } from "node:async_hooks";
import { inspect } from "node:util";
import { unfinishedTapeTests } from "../../platform/index.js";

interface TapeTest {
  _assert(isOk: unknown, details: Details): void;
}

interface Details {
  message?: string;
  operator?: string;
  actual?: unknown;
  expected?: unknown;
  extra?: { skip?: unknown; todo?: unknown; message?: string };
  skip?: unknown;
}

const failures = new AsyncLocalStorage<Error[]>();
const diverted = new WeakMap<TapeTest, { users: number; assert: TapeTest["_assert"] }>();

/**
 * Tape's assertions print a line and go on. Within `run` they print nothing and throw, so that a thousand runs
 * are not a thousand results, and a failure can be searched for. Outside it they work as before.
 */
export async function throwingAssertions(given: object | undefined, run: () => Promise<void>): Promise<void> {
  const tests = (given ? [given] : unfinishedTapeTests()) as TapeTest[];
  if (tests.length === 0) return run();
  for (const test of tests) divert(test);
  const failed: Error[] = [];
  await failures.run(failed, run).finally(() => tests.forEach(restore));
  // The scenario may have caught it, not expecting an assertion to throw.
  if (failed.length > 0) throw failed[0];
}

function divert(test: TapeTest): void {
  const diversion = diverted.get(test);
  if (diversion) return void diversion.users++;
  if (typeof test._assert !== "function")
    throw new TypeError(`\`t\` must be a tape test, but it is ${inspect(test, { depth: 0 })}.`);
  const { _assert: assert } = test;
  diverted.set(test, { users: 1, assert });
  test._assert = (isOk, details) => {
    const failed = failures.getStore();
    if (!failed) return assert.call(test, isOk, details);
    if (isOk || details.skip || details.extra?.skip || details.extra?.todo) return;
    const { actual, expected, operator, message = details.extra?.message } = details;
    const values = "expected" in details ? `: expected ${inspect(expected)}, got ${inspect(actual)}` : "";
    failed.push(new AssertionError({ message: `${message ?? operator}${values}`, actual, expected, operator }));
    throw failed.at(-1);
  };
}

function restore(test: TapeTest): void {
  const diversion = diverted.get(test);
  if (!diversion || --diversion.users > 0) return;
  test._assert = diversion.assert;
  diverted.delete(test);
}
