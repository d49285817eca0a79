import type { EventEmitter } from "node:events";
import { createRequire } from "node:module";
import { inspect } from "node:util";

export interface TapeTest extends EventEmitter {
  ended?: boolean;
  _progeny?: TapeTest[];
  comment(text: string): void;
}

interface TapeResult {
  ok?: boolean;
  skip?: unknown;
  todo?: unknown;
  name?: string;
  actual?: unknown;
  expected?: unknown;
}

/** Tape's assertions do not throw, so a failure has to be listened for. Returns a function that ends that. */
export function onTapeFailure(listener: (message: string, test: TapeTest) => void): () => void {
  const tests = unfinishedTapeTests();
  function onResult(this: TapeTest, result: TapeResult | string): void {
    if (typeof result === "string" || result.ok || result.skip || result.todo) return;
    const values = "expected" in result ? `: expected ${inspect(result.expected)}, got ${inspect(result.actual)}` : "";
    listener(`${result.name}${values}`, this);
  }
  for (const test of tests) test.setMaxListeners(0).on("result", onResult);
  return () => tests.forEach((test) => test.off("result", onResult));
}

/** Tape is looked for among the loaded modules, since it is the user's dependency and not ours. */
export function unfinishedTapeTests(): TapeTest[] {
  const { cache } = createRequire(import.meta.url);
  const tapes = Object.keys(cache).filter((path) => /[\\/]tape[\\/]index\.js$/.test(path));
  const withChildren = (test: TapeTest): TapeTest[] =>
    test.ended ? [] : [test, ...(test._progeny ?? []).flatMap(withChildren)];
  // Asking for the harness would start one in a process that has loaded tape but has no tests.
  const inUse = tapes
    .map((path) => cache[path]?.exports)
    .filter((tape) => tape?.getHarness && process.listeners("exit").some(isTapes));
  return inUse.flatMap((tape) => (tape.getHarness()._tests as TapeTest[]).flatMap(withChildren));
}

function isTapes(listener: unknown): boolean {
  return String(listener).includes("harness");
}
