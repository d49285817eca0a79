// All that Fermata assumes of tape beyond its documented methods. No other file touches a private member.
import type { EventEmitter } from "node:events";
import { createRequire } from "node:module";
import { inspect } from "node:util";

export interface TapeTest extends EventEmitter {
  name: string;
  comment(text: string): void;
}

/** An assertion that has failed, and is not marked as skipped or to do. */
export interface TapeFailure {
  message: string;
  operator?: string;
  actual?: unknown;
  expected?: unknown;
}

interface PrivateTest extends TapeTest {
  /** Older versions set it only at the end. */
  ended?: boolean;
  /** Its subtests that have not started. */
  _progeny: PrivateTest[];
  _timeout?: number;
  _assert(isOk: unknown, details: Details): void;
}

interface Harness {
  _tests: PrivateTest[];
  _results: EventEmitter & {
    /** Those that have not started. */
    tests: PrivateTest[];
    _only?: PrivateTest | null;
  };
}

/** What `_assert` is given, and what the event "result" carries. */
interface Details extends Partial<TapeFailure> {
  ok?: boolean;
  name?: string;
  skip?: unknown;
  todo?: unknown;
  extra?: Details;
}

const followed = new WeakSet<Harness>();
const subtests = new WeakMap<PrivateTest, PrivateTest[]>();

// Tape forgets a subtest as it starts it, so they are noted from before the first test runs.
queueMicrotask(() => startedHarnesses().filter(hasKnownShape).forEach(follow));

/** Tape's assertions do not throw, so a failure has to be listened for. Returns a function that ends that. */
export function onTapeFailure(listener: (message: string, test: TapeTest) => void): () => void {
  const tests = unfinishedTapeTests();
  function onResult(this: TapeTest, result: Details | string): void {
    const failure = typeof result !== "string" && failureOf(result.ok, result);
    if (failure) listener(failure.message, this);
  }
  for (const test of tests) test.setMaxListeners(0).on("result", onResult);
  return () => tests.forEach((test) => test.off("result", onResult));
}

/** With their subtests. Those still to start are among them, since a scenario may be shared by several. */
export function unfinishedTapeTests(): TapeTest[] {
  const withSubtests = (test: PrivateTest): PrivateTest[] =>
    test.ended ? [] : [test, ...(subtests.get(test) ?? []).flatMap(withSubtests)];
  return checkedHarnesses().flatMap(({ _tests: tests }) => tests.flatMap(withSubtests));
}

/** The test that is running, then the subtest that is running in it, and so on. */
export function runningTapeTests(): TapeTest[] {
  return checkedHarnesses().flatMap(({ _tests: tests, _results: { _only: only, tests: waiting } }) =>
    runningAmong(only ? [only] : tests, waiting),
  );
}

/**
 * Gives each of the test's assertions to `take`, as a failure or as null. If that returns true, tape does not hear of
 * it until `deliver` is called. Returns a function that ends this.
 */
export function interceptAssertions(
  given: object,
  take: (failure: TapeFailure | null, deliver: () => void) => boolean,
): () => void {
  const test = given as PrivateTest;
  const { _assert: assert } = test;
  if (typeof assert !== "function")
    throw new TypeError(`\`t\` must be a tape test, but it is ${inspect(test, { depth: 0 })}.`);
  test._assert = (isOk, details) => {
    const deliver = (): void => assert.call(test, isOk, details);
    if (!take(failureOf(isOk, details), deliver)) deliver();
  };
  return () => void (test._assert = assert);
}

/** Of its option `timeout`. What `timeoutAfter` is given is kept nowhere. */
export function tapeTimeoutMsOf(test: TapeTest): number {
  return (test as PrivateTest)._timeout || Infinity;
}

export function hasTapeTestEnded(test: TapeTest): boolean {
  return Boolean((test as PrivateTest).ended);
}

/** A second `end` would fail the test. */
export function endTapeTest(test: { calledEnd?: boolean; end(): void }): void {
  if (!test.calledEnd) test.end();
}

function failureOf(isOk: unknown, details: Details): TapeFailure | null {
  const { actual, expected, operator, extra } = details;
  if (isOk || details.skip || details.todo || extra?.skip || extra?.todo) return null;
  const values = "expected" in details ? `: expected ${inspect(expected)}, got ${inspect(actual)}` : "";
  const name = details.name ?? details.message ?? extra?.message ?? operator;
  return { message: `${name}${values}`, operator, actual, expected };
}

/** Tests run in the order in which they were declared. */
function runningAmong(tests: PrivateTest[], waiting: PrivateTest[]): PrivateTest[] {
  const test = tests.find(({ ended }) => !ended);
  return test && !waiting.includes(test) ? [test, ...runningAmong(subtests.get(test) ?? [], test._progeny)] : [];
}

function checkedHarnesses(): Harness[] {
  const harnesses = startedHarnesses();
  if (!harnesses.every(hasKnownShape)) {
    throw new Error(
      "Fermata needs a tape whose harness has `_tests` and `_results.tests`, and whose tests have `_progeny` " +
        "and `_assert`. This one does not. Install tape 4 or 5, or update Fermata.",
    );
  }
  harnesses.forEach(follow);
  return harnesses;
}

function follow(harness: Harness): void {
  if (followed.has(harness)) return;
  followed.add(harness);
  harness._tests.forEach(noteSubtests);
  harness._results.on("_push", noteSubtests);
}

function noteSubtests(test: PrivateTest): void {
  const children: PrivateTest[] = [];
  subtests.set(test, children);
  const add = (subtest: PrivateTest): void => {
    children.push(subtest);
    noteSubtests(subtest);
  };
  test._progeny.forEach(add);
  test.on("test", add);
}

function hasKnownShape({ _tests: tests, _results: results }: Harness): boolean {
  if (!Array.isArray(tests) || !Array.isArray(results?.tests)) return false;
  const [test] = tests;
  return !test || (Array.isArray(test._progeny) && typeof test._assert === "function");
}

/** Tape is the user's dependency and not ours, so it is looked for among the modules that are loaded. */
function startedHarnesses(): Harness[] {
  const { cache } = createRequire(import.meta.url);
  const tapes = Object.keys(cache).filter((path) => /[\\/]tape[\\/]index\.js$/.test(path));
  // Where no test was declared, `getHarness` would start printing TAP. It first reads its options, so these stop it.
  const stop = new Error("Tape has not started.");
  const options = new Proxy({}, { get: () => raise(stop) });
  return tapes.flatMap((path) => {
    try {
      return cache[path]?.exports?.getHarness?.(options) ?? [];
    } catch (error) {
      return error === stop ? [] : raise(error);
    }
  });
}

function raise(error: unknown): never {
  throw error;
}
