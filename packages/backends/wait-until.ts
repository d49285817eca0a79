import type { Eventual } from "../ribosome/index.js";
import { callSite } from "../trace/index.js";
import type { Backend } from "./backend.js";
import { Moments } from "./moments.js";

export interface Condition<Value> {
  /** Completes "waiting for …". */
  what: string;
  /** Its name in `scenario.before` and `scenario.after`; "wait" by default. */
  moment?: string;
  /** Gives undefined until the wait is over. Never runs twice at once. */
  check(): Eventual<Value | undefined>;
  /** Says why it has not happened. */
  explain?(): Eventual<string>;
  timeoutMs: number;
  /** A further source of changes, beside the backend's. Returns a function that ends the subscription. */
  watch?(changed: () => void): () => void;
}

export class WaitError extends Error {
  override name = "WaitError";
}

/** Checks the condition now and after every change, until it holds, time runs out, or it can no longer happen. */
export function waitUntil<Value>(backend: Backend, condition: Condition<Value>): Promise<Value> {
  return Moments.of(backend).wait(condition.moment ?? "wait", () => loggedWait(backend, condition));
}

async function loggedWait<Value>(backend: Backend, condition: Condition<Value>): Promise<Value> {
  const { log } = backend;
  if (!log) return watchUntil(backend, condition);
  const id = (waitCounts.get(backend) ?? 0) + 1;
  waitCounts.set(backend, id);
  log.record(null, { type: "wait", id, what: condition.what, site: callSite() });
  try {
    const value = await watchUntil(backend, condition);
    log.record(null, { type: "wait-ended", id });
    return value;
  } catch (error) {
    log.record(null, { type: "wait-ended", id, error: error instanceof Error ? error.message : String(error) });
    throw error;
  }
}

const waitCounts = new WeakMap<Backend, number>();

async function watchUntil<Value>(backend: Backend, condition: Condition<Value>): Promise<Value> {
  const { what, timeoutMs } = condition;
  let failure: string | undefined;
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
  const subscriptions = [
    backend.onChange(changed),
    condition.watch?.(changed),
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
      hasChanged = false;
      const lastChance = failure;
      const value = await condition.check();
      if (value !== undefined) return value;
      if (lastChance) throw new WaitError([lastChance, await condition.explain?.()].filter(Boolean).join("\n"));
    }
  } finally {
    for (const end of subscriptions) end?.();
  }
}
