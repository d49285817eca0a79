import { AssertionError } from "node:assert";
import { AsyncLocalStorage } from "node:async_hooks";
import { interceptAssertions, unfinishedTapeTests } from "../../platform/index.js";

export interface TapeUse {
  /** Needed only for one that is not on tape's default harness. */
  test?: object;
  /** Takes what the run would have told tape: its passes, plan, comments and end. Without it, only the passes are kept back. */
  keep?(deliver: () => void): void;
}

const runs = new AsyncLocalStorage<{ failed: unknown[]; keep?: TapeUse["keep"] }>();
const diversions = new Map<object, { users: number; restore(): void }>();
const { setImmediate: nextTurn } = globalThis;

/**
 * Makes `run` reject with the failures that would go to the test runner by another way, where search cannot see them.
 * Tape's assertions print a line and go on: here they print nothing and throw, so that a thousand runs are not a
 * thousand results. An assertion in a signal handler rejects a promise that nobody awaits. Outside `run`, both work as before.
 */
export async function catchingStrays(tape: TapeUse | undefined, run: () => Promise<void>): Promise<void> {
  const tests = tape?.test ? [tape.test] : unfinishedTapeTests();
  const ends = [...tests.map((test) => divert(test, divertAssertions)), divert(process, divertRejections)];
  const failed: unknown[] = [];
  try {
    await runs.run({ failed, keep: tape?.keep }, run);
  } catch (error) {
    // A handler that fails often leaves the body waiting, and is then the better error.
    if (failed.length === 0 || !/^(Stuck|Wait)Error$/.test((error as Error).name)) throw error;
  } finally {
    // Node tells of an unhandled rejection only when it has nothing else to do.
    await new Promise((resolve) => nextTurn(resolve));
    for (const end of ends) end();
  }
  if (failed.length > 0) throw failed[0] instanceof Error ? failed[0] : new Error(String(failed[0]));
}

/** Runs that overlap share one diversion. */
function divert(target: object, begin: (target: object) => () => void): () => void {
  const diversion = diversions.get(target) ?? { users: 0, restore: begin(target) };
  diversions.set(target, diversion);
  diversion.users++;
  return () => {
    if (--diversion.users > 0) return;
    diversion.restore();
    diversions.delete(target);
    if (diversions.size === 0) runs.disable();
  };
}

function divertAssertions(test: object): () => void {
  const restoreAssertions = interceptAssertions(test, (failure, deliver) => {
    const { failed, keep } = runs.getStore() ?? {};
    if (!failed) return false;
    if (!failure) {
      keep?.(deliver);
      return true;
    }
    // It is noted as well, since the scenario may catch it, not expecting an assertion to throw.
    failed.push(new AssertionError(failure));
    throw failed.at(-1);
  });
  const methods = test as Record<string, (...args: unknown[]) => void>;
  const originals = { plan: methods.plan, comment: methods.comment, end: methods.end };
  for (const [name, original] of Object.entries(originals)) {
    methods[name] = (...args) => {
      const deliver = (): void => original.apply(test, args);
      const keep = runs.getStore()?.keep;
      if (keep) keep(deliver);
      else deliver();
    };
  }
  return () => {
    restoreAssertions();
    Object.assign(test, originals);
  };
}

/** A listener of ours could not keep the runner's own from hearing of it. */
function divertRejections(): () => void {
  const { emit } = process;
  const diverted = function (this: unknown, name: string, ...args: unknown[]): boolean {
    const failed = name === "unhandledRejection" ? runs.getStore()?.failed : undefined;
    return failed ? failed.push(args[0]) > 0 : Reflect.apply(emit, this, [name, ...args]);
  } as typeof emit;
  process.emit = diverted;
  return () => void (process.emit === diverted && (process.emit = emit));
}
