import type { Backend } from "../../backends/index.js";
import type { Eventual } from "../../ribosome/index.js";

export interface Goal<Value> {
  /** Completes "waiting for …". */
  what: string;
  /** Its name in `scenario.before` and `scenario.after`; "wait" by default. */
  moment?: string;
  /** Gives undefined or false until the wait is over. Never runs twice at once. */
  check(): Eventual<Value | undefined | false>;
  /** Says why it has not happened. */
  explain?(): Eventual<string>;
  timeoutMs: number;
  /** How often to look where the backend reports no changes. Suites pass objects here too, which count as absent. */
  intervalMs?: unknown;
  /** For changes that the backend does not see. While it lasts, the wait keeps a function here to be told of them. */
  watchers?: Set<() => void>;
}

/** Thrown when a wait cannot finish. Its message says what was waited for, and what kept it away. */
export class WaitError extends Error {
  override name = "WaitError";
}

/** Checks the goal now and after every change, until it holds, time runs out, or it can no longer happen. */
export async function waitUntil<Value>(backend: Backend, goal: Goal<Value>): Promise<Value> {
  const { what, timeoutMs, intervalMs } = goal;
  const pollMs = typeof intervalMs === "number" ? Math.max(intervalMs, 1) : 500;
  let failure: string | undefined;
  let cancelPoll: (() => void) | undefined;
  let hasChanged = true;
  let wake = (): void => {};
  const changed = (): void => {
    hasChanged = true;
    wake();
  };
  const fail = (reason: string): void => {
    failure ??= reason;
    changed();
  };
  goal.watchers?.add(changed);
  const subscriptions = [
    backend.onChange(changed),
    backend.clock.setTimer(timeoutMs, "deadline", () =>
      fail(`Timeout of ${timeoutMs} ms has passed waiting for ${what}.`),
    ),
    backend.waiting?.({
      what,
      giveUp: () => fail(`Nothing more can happen, and the scenario is waiting for ${what}.`),
    }),
  ];
  try {
    for (;;) {
      if (!hasChanged) await new Promise<void>((resolve) => (wake = resolve));
      cancelPoll?.();
      hasChanged = false;
      // A failure counts only after one more check, since the goal may have been reached in the same instant.
      const lastChance = failure;
      const value = await goal.check();
      if (value !== undefined && value !== false) return value;
      if (lastChance) throw new WaitError(`${lastChance}\n${await explanationOf(goal)}`.trimEnd());
      if (!backend.survey) cancelPoll = backend.clock.setTimer(pollMs, "pause", changed);
    }
  } finally {
    goal.watchers?.delete(changed);
    for (const end of subscriptions) end?.();
  }
}

/** A conductor may go down while it is asked, which must not hide that the wait failed. */
async function explanationOf(goal: Goal<unknown>): Promise<string> {
  try {
    return (await goal.explain?.()) ?? "";
  } catch (error) {
    return `The cause could not be looked for: ${error instanceof Error ? error.message : error}`;
  }
}

export function sleep(backend: Backend, durationMs: number): Promise<void> {
  return new Promise((resolve) => backend.clock.setTimer(durationMs, "pause", resolve));
}
