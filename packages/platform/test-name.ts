import { createHook, executionAsyncResource } from "node:async_hooks";
import { runningTapeTests } from "./tape.js";

/** The name of the test that is running, after those of its suites. Undefined if the runner does not say, or runs several. */
export function currentTestName(): string | undefined {
  const names = [vitestNames, jestNames, nodeTestNames, tapeNames].map((ask) => ask()).find(({ length }) => length > 0);
  return names?.join(" > ");
}

interface VitestTask {
  type?: string;
  name: string;
  concurrent?: boolean;
  suite?: VitestTask;
  /** Only the task of a whole file has one. */
  filepath?: string;
}

function vitestNames(): string[] {
  const { current }: { current?: VitestTask } = Reflect.get(globalThis, "__vitest_worker__") ?? {};
  // Among concurrent tests, it holds the one that started last.
  if (current?.type !== "test" || current.concurrent) return [];
  const names: string[] = [];
  for (let task: VitestTask | undefined = current; task && !task.filepath; task = task.suite) names.unshift(task.name);
  return names.filter(Boolean);
}

interface JestState {
  currentTestName?: string;
  currentConcurrentTestName?(): string | undefined;
}

function jestNames(): string[] {
  if ("__vitest_worker__" in globalThis) return [];
  const { state }: { state?: JestState } = Reflect.get(globalThis, Symbol.for("$$jest-matchers-object")) ?? {};
  const name = state?.currentConcurrentTestName?.() ?? state?.currentTestName;
  return name ? [name] : [];
}

function tapeNames(): string[] {
  return runningTapeTests().flatMap(({ name }) => (name === "(anonymous)" ? [] : [name]));
}

/** `node:test` has no way to ask, but each of its tests and suites is an async resource with these fields. */
interface NodeTest {
  name: string;
  parent: NodeTest | null;
  subtests: NodeTest[];
  startTime: bigint | null;
  endTime: bigint | null;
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

function nodeTestNames(): string[] {
  // Until its first `await`, a test's function runs in the test's own resource.
  const resource = executionAsyncResource();
  const isTest = "subtests" in resource && "startTime" in resource;
  const test = isTest ? (resource as NodeTest) : anyNodeTest && onlyRunningIn(ancestryOf(anyNodeTest)[0]);
  // The first is the root, which stands for the process.
  return test
    ? ancestryOf(test)
        .slice(1)
        .map(({ name }) => name)
    : [];
}

function onlyRunningIn(test: NodeTest): NodeTest {
  const running = test.subtests?.filter(({ startTime, endTime }) => startTime && !endTime) ?? [];
  return running.length === 1 ? onlyRunningIn(running[0]) : test;
}

function ancestryOf(test: NodeTest): NodeTest[] {
  return test.parent ? [...ancestryOf(test.parent), test] : [test];
}
