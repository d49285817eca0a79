import { inspect } from "node:util";
import { RealClock, type BackendClock } from "../backends/index.js";
import { currentWorld } from "../scenario/index.js";

/** What `periodically` takes. */
export interface PeriodicallyOptions {
  /** For how many milliseconds it goes on. */
  duration: number;
  /** The milliseconds from the start of one call to the start of the next. */
  period: number;
  /** With false, it does not wait for the calls that outlast the duration, and their errors are unhandled. */
  awaitAll?: boolean;
}

const MAX_CALLS = 1_000_000;

/**
 * Calls the function now and once every period until the duration is over, however long each call takes.
 * Resolves to the results. The first error stops it.
 */
export function periodically<Result>(
  options: PeriodicallyOptions & { awaitAll?: true },
  action: (index: number) => Result | Promise<Result>,
): Promise<Result[]>;
export function periodically(options: PeriodicallyOptions, action: (index: number) => unknown): Promise<unknown>;
export async function periodically(options: PeriodicallyOptions, action: (index: number) => unknown): Promise<unknown> {
  const count = countOf(options);
  if (typeof action !== "function")
    throw new TypeError(`periodically takes a function after its options, but got ${inspect(action)}.`);
  const clock: BackendClock = currentWorld()?.backend.clock ?? new RealClock();
  const startUs = clock.nowUs();
  const dueUs = (index: number): number =>
    startUs + Math.round((index < count ? index * options.period : options.duration) * 1000);
  const calls: Promise<unknown>[] = [];
  const errors: unknown[] = [];
  let hasReturned = false;

  await new Promise<void>((resolve) => {
    let cancel = (): void => {};
    const stop = (error: unknown): void => {
      if (hasReturned) throw error;
      errors.push(error);
      cancel();
      resolve();
    };
    // Each call's time is counted from the start, so that a late timer does not lower the rate.
    const callThoseDue = (): void => {
      const nowUs = clock.nowUs();
      try {
        while (calls.length < count && dueUs(calls.length) <= nowUs)
          calls.push(Promise.resolve(action(calls.length)).catch(stop));
      } catch (error) {
        return stop(error);
      }
      if (dueUs(calls.length) <= nowUs) return resolve();
      cancel = clock.setTimer(Math.max(dueUs(calls.length) - clock.nowUs(), 0) / 1000, "pause", callThoseDue);
    };
    callThoseDue();
  });

  const results = options.awaitAll === false ? undefined : await Promise.all(calls);
  hasReturned = true;
  if (errors.length > 0) throw errors[0];
  return results;
}

function countOf(options: PeriodicallyOptions): number {
  const { duration, period } = options ?? {};
  if (!Number.isFinite(duration) || duration < 0)
    throw new TypeError(`\`duration\` must be a number of milliseconds, 0 or more, but it is ${inspect(duration)}.`);
  if (!Number.isFinite(period) || period <= 0)
    throw new TypeError(`\`period\` must be a number of milliseconds above 0, but it is ${inspect(period)}.`);
  // Rounded first, since in floating point 2.1 / 0.3 is slightly above 7.
  const count = Math.ceil(Number((duration / period).toPrecision(12)));
  if (count <= MAX_CALLS) return count;
  throw new RangeError(`Every ${period} ms for ${duration} ms is more than ${MAX_CALLS} calls. Raise the period.`);
}
