import timers, { type TimerOptions } from "node:timers";
import timerPromises from "node:timers/promises";
import { realElapsedMs } from "../../platform/index.js";
import { allOf, currentScope, enteredScope, patchOf, type Patch, type Scope } from "./scope.js";
import { readClockUs } from "./scoped-date.js";
import { scopedClearer, scopedSetter, type SetTimer } from "./scoped-timers.js";

const isRepeatable = (scope: Scope | undefined): boolean => scope?.seeded !== undefined && scope.isVirtual;

const setTimer = scopedSetter(timers.setTimeout as SetTimer, "sleep", isRepeatable);
const clearTimer = scopedClearer(timers.clearTimeout);
const { scheduler } = timerPromises;

/**
 * In a repeatable scenario, the timers of `node:timers` are virtual. In any other they are real, and move the virtual
 * clock on by exactly their length.
 */
export const patchTimerModules: Patch = allOf(
  patchOf(timers, {
    setTimeout: setTimer,
    setInterval: scopedSetter(timers.setInterval as SetTimer, "interval", isRepeatable),
    clearTimeout: clearTimer,
    clearInterval: scopedClearer(timers.clearInterval),
  }),
  patchOf(timerPromises, {
    setTimeout: new Proxy(timerPromises.setTimeout, {
      apply(original, _this, [delayMs, value, options]) {
        const isPlain = options === undefined && typeof delayMs === "number" && currentScope();
        return (isPlain || isRepeatable(enteredScope()) ? sleep : original)(delayMs, value, options);
      },
    }),
    setInterval: new Proxy(timerPromises.setInterval, {
      apply: (original, _this, args) => Reflect.apply(isRepeatable(enteredScope()) ? ticks : original, null, args),
    }),
  }),
  patchOf(scheduler, {
    wait: new Proxy(scheduler.wait, {
      apply: (original, _this, [delayMs, options]) =>
        isRepeatable(enteredScope()) ? sleep(delayMs, undefined, options) : original.call(scheduler, delayMs, options),
    }),
  }),
);

/** It counts from the start of the scenario, since how long the process has run is different every time. */
export const patchPerformance: Patch = patchOf(performance, {
  now(): number {
    const scope = enteredScope();
    return scope?.seeded && scope.isVirtual ? (readClockUs(scope) - scope.seeded.startUs) / 1000 : realElapsedMs();
  },
});

function sleep<Value>(delayMs: number, value: Value, { signal }: TimerOptions = {}): Promise<Value> {
  return new Promise((resolve, reject) => {
    const abort = (): void => {
      clearTimer(timer);
      const error = new Error("The operation was aborted", { cause: signal?.reason });
      reject(Object.assign(error, { name: "AbortError", code: "ABORT_ERR" }));
    };
    const timer = setTimer(() => {
      signal?.removeEventListener("abort", abort);
      resolve(value);
    }, delayMs);
    if (signal?.aborted) abort();
    else signal?.addEventListener("abort", abort, { once: true });
  });
}

async function* ticks<Value>(delayMs: number, value: Value, options?: TimerOptions): AsyncGenerator<Value> {
  for (;;) yield await sleep(delayMs, value, options);
}
