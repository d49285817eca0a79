// A Stryker plugin for tape. Stryker's own would start a process for each test file and mutant. This one stays in one
// process, runs only the tests that reach the mutant, and stops at the first that fails.
import { performance } from "node:perf_hooks";
import { pathToFileURL } from "node:url";
import tape from "tape";

interface ListedTest {
  name: string;
  body: tape.TestCase;
}

/** What Stryker's instrumented code reads and writes. */
interface Instrumentation {
  activeMutant?: string;
  currentTestId?: string;
  mutantCoverage?: object;
  hitCount?: number;
  hitLimit?: number;
}

interface MutantRun {
  activeMutant: { id: string };
  mutantActivation: "static" | "runtime";
  testFilter?: string[];
  hitLimit?: number;
}

/** A test that waits for ever is known by an idle process, since a limit on its time would fail on a busy machine. */
const MOST_IDLE_MS = 3000;
const STATUS = { passed: 0, failed: 1 };
const stryker = ((globalThis as { __stryker__?: Instrumentation }).__stryker__ ??= {});

class TapeRunner {
  private loads = 0;
  private copyInUse = 0;
  private kills = 0;
  /** Neighbouring mutants are mostly killed by the same tests, so the latest killers run first. */
  private readonly lastKillOf = new Map<string, number>();

  capabilities(): object {
    return { reloadEnvironment: true };
  }

  async dryRun(): Promise<object> {
    const tests = [];
    for (const [index, test] of (await loadTests()).entries()) {
      const [id, startMs] = [(stryker.currentTestId = String(index)), performance.now()];
      const failureMessage = await failureOf(test);
      const status = failureMessage === undefined ? STATUS.passed : STATUS.failed;
      tests.push({ id, name: test.name, status, failureMessage, timeSpentMs: performance.now() - startMs });
    }
    stryker.currentTestId = undefined;
    return { status: "complete", tests, mutantCoverage: stryker.mutantCoverage };
  }

  async mutantRun({ activeMutant, mutantActivation, testFilter, hitLimit }: MutantRun): Promise<object> {
    // A mutant in code that runs on loading needs a copy of its own.
    const isStatic = mutantActivation === "static";
    Object.assign(stryker, { activeMutant: isStatic ? activeMutant.id : undefined, hitLimit: undefined });
    const tests = await loadTests(isStatic ? ++this.loads : this.copyInUse).catch((error: unknown) => String(error));
    if (typeof tests === "string") return { status: "killed", killedBy: [], failureMessage: tests, nrOfTests: 0 };
    Object.assign(stryker, { activeMutant: activeMutant.id, hitCount: 0, hitLimit });
    const rankOf = (id: string): number => this.lastKillOf.get(id) ?? 0;
    const ids = (testFilter ?? Object.keys(tests)).toSorted((a, b) => rankOf(b) - rankOf(a));
    for (const [index, id] of ids.entries()) {
      const failureMessage = await failureOf(tests[Number(id)]);
      if (failureMessage === undefined) continue;
      this.lastKillOf.set(id, ++this.kills);
      // A mutant may have spoiled a cache, for which the next one must not be blamed.
      Object.assign(stryker, { activeMutant: undefined, hitLimit: undefined });
      if (!isStatic && (await failureOf(tests[Number(id)])) !== undefined) this.copyInUse = ++this.loads;
      return { status: "killed", killedBy: [id], failureMessage, nrOfTests: index + 1 };
    }
    return { status: "survived", nrOfTests: ids.length };
  }
}

export const strykerPlugins = [{ kind: "TestRunner", name: "tape", injectableClass: TapeRunner }];

async function loadTests(copy: number = 0): Promise<ListedTest[]> {
  return ((await import(`${pathToFileURL("tests.mjs").href}?${copy}`)) as { tests: ListedTest[] }).tests;
}

/** Undefined if the test passes. */
function failureOf({ name, body }: ListedTest): Promise<string | undefined> {
  const [harness, start] = [tape.createHarness(), performance.eventLoopUtilization()];
  let failure: string | undefined;
  let watch: NodeJS.Timeout;
  return new Promise<string | undefined>((resolve) => {
    watch = setInterval(
      () => performance.eventLoopUtilization(start).idle > MOST_IDLE_MS && resolve("It never ends"),
      500,
    );
    harness.createStream({ objectMode: true }).on("data", (row: { type: string; ok?: boolean; name?: string }) => {
      if (row.ok === false) failure ??= String(row.name);
      if (row.type === "end") resolve(failure);
    });
    harness(name, body);
  }).finally(() => clearInterval(watch));
}
