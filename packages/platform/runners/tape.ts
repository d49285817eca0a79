import { realElapsedMs } from "../system.js";
import { hasTapeTestEnded, runningTapeTests, tapeTimeoutMsOf, type TapeTest } from "../tape.js";
import type { RunningTest } from "./running-test.js";

/** Tape does not keep the time at which a test began, so the first question about it stands for that. */
const firstAskedMs = new WeakMap<TapeTest, number>();

export function tapeTest(): RunningTest | undefined {
  const tests = runningTapeTests();
  const test = tests.at(-1);
  if (!test) return undefined;
  const endsMs = tests.map((one) => {
    const startMs = firstAskedMs.get(one) ?? realElapsedMs();
    firstAskedMs.set(one, startMs);
    return startMs + tapeTimeoutMsOf(one);
  });
  return {
    names: tests.flatMap(({ name }) => (name === "(anonymous)" ? [] : [name])),
    timeoutSetting: "the test's timeout option, or its timeoutAfter",
    timeLeftMs: () => Math.min(...endsMs) - realElapsedMs(),
    hasEnded: () => hasTapeTestEnded(test),
  };
}
