import { createHook, executionAsyncResource } from "node:async_hooks";
import { realElapsedMs } from "../system.js";
import type { RunningTest } from "./running-test.js";

/** `node:test` has no way to ask, but each of its tests and suites is an async resource with these fields. */
interface NodeTest {
  name: string;
  parent: NodeTest | null;
  subtests: NodeTest[];
  startTime: bigint | null;
  endTime: bigint | null;
  timeout: number | null;
  plan?: { actual: number } | null;
}

let anyNodeTest: NodeTest | undefined;

// A hook slows every promise, so it is set only under that runner, and only until the first test is declared.
const loadedBuiltins: string[] = Reflect.get(process, "moduleLoadList") ?? [];
if (process.env.NODE_TEST_CONTEXT || loadedBuiltins.some((name) => name.includes("test_runner"))) {
  const hook = createHook({
    init(_id, type, _triggerId, resource) {
      if (type !== "Test") return;
      anyNodeTest = resource as NodeTest;
      hook.disable();
    },
  }).enable();
}

export function nodeTest(): RunningTest | undefined {
  // Until its first `await`, a test's function runs in the test's own resource.
  const resource = executionAsyncResource();
  const isTest = "subtests" in resource && "startTime" in resource;
  // The hook is not set if `node:test` was loaded after this module.
  if (isTest) anyNodeTest ??= resource as NodeTest;
  const test = isTest ? (resource as NodeTest) : anyNodeTest && onlyRunningIn(ancestryOf(anyNodeTest)[0]);
  // The first is the root, which stands for the process.
  const ancestry = test ? ancestryOf(test).slice(1) : [];
  if (!test || ancestry.length === 0) return undefined;
  return {
    names: ancestry.map(({ name }) => name),
    timeoutSetting: "the test's timeout option, or --test-timeout",
    timeLeftMs: () => Math.min(fileTimeLeftMs(), ...ancestry.map(timeLeftMsOf)),
    hasEnded: () => Boolean(test.endTime),
    markAssertions() {
      const { plan } = test;
      const actual = plan?.actual;
      return () => void (plan && Object.assign(plan, { actual }));
    },
  };
}

function timeLeftMsOf({ timeout, startTime }: NodeTest): number {
  return (timeout ?? Infinity) - (startTime ? Number(process.hrtime.bigint() - startTime) / 1e6 : 0);
}

/** Before Node 24, `--test-timeout` limits a whole file. */
function fileTimeLeftMs(): number {
  const limitMs = Number(/--test-timeout[= ](\d+)/.exec(process.execArgv.join(" "))?.[1]);
  return limitMs > 0 && parseInt(process.versions.node) < 24 ? limitMs - realElapsedMs() : Infinity;
}

function onlyRunningIn(test: NodeTest): NodeTest {
  const running = test.subtests?.filter(({ startTime, endTime }) => startTime && !endTime) ?? [];
  return running.length === 1 ? onlyRunningIn(running[0]) : test;
}

function ancestryOf(test: NodeTest): NodeTest[] {
  return test.parent ? [...ancestryOf(test.parent), test] : [test];
}
