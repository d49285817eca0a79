import { declaredTest } from "./declared.js";
import { jestTest } from "./jest.js";
import { nodeTest } from "./node-test.js";
import type { RunningTest } from "./running-test.js";
import { tapeTest } from "./tape.js";
import { vitestTest } from "./vitest.js";

/** Undefined under another runner, and between tests. */
export function currentTest(): RunningTest | undefined {
  return declaredTest() ?? vitestTest() ?? jestTest() ?? nodeTest() ?? tapeTest();
}

/** The name of the test that is running, after those of its suites. Undefined if the runner does not say, or runs several. */
export function currentTestName(): string | undefined {
  return currentTest()?.names.join(" > ") || undefined;
}
