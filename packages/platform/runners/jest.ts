import { realNowMs } from "../system.js";
import type { RunningTest } from "./running-test.js";

interface ExpectState {
  currentTestName?: string;
  currentConcurrentTestName?(): string | undefined;
  assertionCalls: number;
}

interface CircusState {
  testTimeout?: number;
  currentlyRunningTest?: { timeout?: number; startedAt?: number | null; duration?: number | null } | null;
}

export function jestTest(): RunningTest | undefined {
  if ("__vitest_worker__" in globalThis) return undefined;
  const { state }: { state?: ExpectState } = Reflect.get(globalThis, Symbol.for("$$jest-matchers-object")) ?? {};
  const name = state?.currentConcurrentTestName?.() ?? state?.currentTestName;
  if (!state || !name) return undefined;
  const globalNamed = (description: string): unknown => {
    // Jest 29 does not register the symbol of its state.
    const key = Object.getOwnPropertySymbols(globalThis).find((symbol) => symbol.description === description);
    return key && Reflect.get(globalThis, key);
  };
  const { currentlyRunningTest: test, testTimeout } = (globalNamed("JEST_STATE_SYMBOL") ?? {}) as CircusState;
  const limitMs = test?.timeout || (globalNamed("TEST_TIMEOUT_SYMBOL") as number) || testTimeout || Infinity;
  const startMs = test?.startedAt ?? realNowMs();
  return {
    names: [name],
    timeoutSetting: "the test's time-out, or jest's testTimeout",
    timeLeftMs: () => startMs + limitMs - realNowMs(),
    hasEnded: () => typeof test?.duration === "number",
    markAssertions() {
      const { assertionCalls } = state;
      return () => void Object.assign(state, { assertionCalls });
    },
  };
}
