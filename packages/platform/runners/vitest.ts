import { realNowMs } from "../system.js";
import type { RunningTest } from "./running-test.js";

interface Task {
  type?: string;
  name: string;
  concurrent?: boolean;
  suite?: Task;
  /** Only the task of a whole file has one. */
  filepath?: string;
  /** Before vitest 3, a test's own time-out is hidden in a closure. */
  timeout?: number;
  result?: { state: string; startTime?: number; duration?: number; retryCount?: number; errors?: Error[] };
  /** Its `expect` is made when first read, which sets `_local`. */
  context?: { _local?: boolean; expect: Expect };
}

interface Expect {
  getState(): { assertionCalls: number };
  setState(state: { assertionCalls: number }): void;
}

/** No test for real Holochain ends within it, so where it is left as it is, tests have time-outs of their own. */
const DEFAULT_TIMEOUT_MS = 5000;

export function vitestTest(): RunningTest | undefined {
  const worker: { current?: Task; config?: { testTimeout?: number } } =
    Reflect.get(globalThis, "__vitest_worker__") ?? {};
  // Among concurrent tests, it holds the one that started last.
  const { current: test, config } = worker;
  if (test?.type !== "test") return undefined;
  const { result, concurrent, context } = test;
  // The start of a later attempt is not recorded.
  const startMs = (result?.retryCount ? undefined : result?.startTime) ?? realNowMs();
  const isTimeoutUnknown = test.timeout === undefined && config?.testTimeout === DEFAULT_TIMEOUT_MS;
  const limitMs = (!isTimeoutUnknown && (test.timeout ?? config?.testTimeout)) || Infinity;
  const known = {
    isTimeoutUnknown,
    timeoutSetting:
      test.timeout === undefined ? "vitest's testTimeout" : "the test's time-out, or vitest's testTimeout",
    timeLeftMs: () => startMs + limitMs - realNowMs(),
  };
  if (concurrent) return { ...known, names: [], hasEnded: () => false };
  const earlierErrors = result?.errors?.length ?? 0;
  return {
    ...known,
    names: namesOf(test),
    hasEnded: () => result?.duration !== undefined,
    markAssertions() {
      const expects: Expect[] = [
        Reflect.get(globalThis, Symbol.for("expect-global")),
        context?._local && context.expect,
      ];
      const counts = expects.filter(Boolean).map((expect) => [expect, expect.getState().assertionCalls] as const);
      return () => counts.forEach(([expect, assertionCalls]) => expect.setState({ assertionCalls }));
    },
    takeSoftFailure() {
      const [failure] = result?.errors?.splice(earlierErrors) ?? [];
      if (!failure || !result) return undefined;
      if (earlierErrors === 0) result.state = "run";
      return Object.assign(new Error(failure.message), { name: failure.name, stack: failure.stack });
    },
  };
}

function namesOf(task: Task | undefined): string[] {
  return task && !task.filepath ? [...namesOf(task.suite), task.name].filter(Boolean) : [];
}
