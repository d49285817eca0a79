import { AssertionError } from "node:assert";
import { AsyncLocalStorage } from "node:async_hooks";
import { interceptAssertions, unfinishedTapeTests } from "../../platform/index.js";

const failures = new AsyncLocalStorage<Error[]>();
const diverted = new WeakMap<object, { users: number; restore(): void }>();

/**
 * Tape's assertions print a line and go on. Within `run` they print nothing and throw, so that a thousand runs
 * are not a thousand results, and a failure can be searched for. Outside it they work as before.
 */
export async function throwingAssertions(given: object | undefined, run: () => Promise<void>): Promise<void> {
  const tests = given ? [given] : unfinishedTapeTests();
  if (tests.length === 0) return run();
  for (const test of tests) divert(test);
  const failed: Error[] = [];
  await failures.run(failed, run).finally(() => tests.forEach(restore));
  // The scenario may have caught it, not expecting an assertion to throw.
  if (failed.length > 0) throw failed[0];
}

function divert(test: object): void {
  const diversion = diverted.get(test);
  if (diversion) return void diversion.users++;
  const restore = interceptAssertions(test, (failure) => {
    const failed = failures.getStore();
    if (!failed || !failure) return failed !== undefined;
    failed.push(new AssertionError(failure));
    throw failed.at(-1);
  });
  diverted.set(test, { users: 1, restore });
}

function restore(test: object): void {
  const diversion = diverted.get(test);
  if (!diversion || --diversion.users > 0) return;
  diversion.restore();
  diverted.delete(test);
}
