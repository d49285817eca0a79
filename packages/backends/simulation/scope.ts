import { AsyncLocalStorage } from "node:async_hooks";
import type { Scheduler } from "./scheduler.js";
import { VirtualTimeout } from "./virtual-timeout.js";

/** A simulated scenario's share of the global timers and `Date`. Code outside it gets the real ones. */
export interface Scope {
  readonly scheduler: Scheduler;
  /** Whether its `setTimeout`, `setInterval` and `Date` are on the virtual clock. */
  isVirtual: boolean;
  /** Whether its body runs in `runInScope`. If not, any timer outside every scope may be its own. */
  isEntered: boolean;
}

export function openScope(scope: Scope): void {
  open.add(scope);
  replaceGlobal("setTimeout", (set) => scopedSetter(set as SetTimer, false));
  replaceGlobal("setInterval", (set) => scopedSetter(set as SetTimer, true));
  replaceGlobal("clearTimeout", scopedClearer);
  replaceGlobal("clearInterval", scopedClearer);
  if (scope.isVirtual) replaceGlobal("Date", scopedDate);
}

export function closeScope(scope: Scope): void {
  if (!open.delete(scope) || open.size > 0) return;
  for (const restore of restorers.values()) restore();
  restorers.clear();
  realTimers.clear();
  storage.disable();
}

export function runInScope<Result>(scope: Scope, body: () => Result): Result {
  return open.has(scope) ? storage.run(scope, body) : body();
}

export function isInOtherScope(scope: Scope): boolean {
  return (current() ?? scope) !== scope;
}

/** The client sets its time-out right after it sends a request. That one timer is always virtual. */
export function claimNextTimer(scope: Scope): void {
  claimant = scope;
  void Promise.resolve().then(() => (claimant = undefined));
}

/** Counts the real timers that were set while a simulation was open and still keep the process alive. */
export function realTimersOf(scope: Scope): { own: number; all: number } {
  const counts = { own: 0, all: 0 };
  forgetEndedTimers();
  for (const [timer, owner] of realTimers) {
    if (!timer.hasRef()) continue;
    counts.all++;
    if (owner === scope || (!owner && !scope.isEntered)) counts.own++;
  }
  return counts;
}

type Callback = (...args: unknown[]) => void;
type SetTimer = (callback: Callback, delayMs?: number, ...args: unknown[]) => NodeJS.Timeout;

const SWEEP_EVERY = 1000;
const CLIENT_TIMEOUT_TEXT = "Request timed out in";

const storage = new AsyncLocalStorage<Scope>();
const open = new Set<Scope>();
const realTimers = new Map<NodeJS.Timeout, Scope | undefined>();
let claimant: Scope | undefined;
const restorers = new Map<string, () => void>();
let timersSet = 0;

function current(): Scope | undefined {
  const scope = storage.getStore();
  return scope && open.has(scope) ? scope : undefined;
}

function forgetEndedTimers(): void {
  for (const timer of realTimers.keys()) if (Reflect.get(timer, "_destroyed")) realTimers.delete(timer);
}

function replaceGlobal<Name extends keyof typeof globalThis>(
  name: Name,
  replace: (original: (typeof globalThis)[Name]) => unknown,
): void {
  if (restorers.has(name)) return;
  const original = globalThis[name];
  const replacement = replace(original);
  Reflect.set(globalThis, name, replacement);
  // Someone else's fake may have taken its place by then.
  restorers.set(name, () => globalThis[name] === replacement && Reflect.set(globalThis, name, original));
}

function scopedSetter(set: SetTimer, repeats: boolean): SetTimer {
  return new Proxy(set, {
    apply(_set, _this, [callback, delay, ...args]: Parameters<SetTimer>): unknown {
      if (typeof callback !== "function" || open.size === 0) return set(callback, delay, ...args);
      const delayMs = Number(delay) >= 1 ? Number(delay) : 1;
      const run = (): void => callback(...args);
      if (claimant && !repeats && String(callback).includes(CLIENT_TIMEOUT_TEXT)) {
        const { scheduler } = claimant;
        claimant = undefined;
        return new VirtualTimeout(scheduler, delayMs, "deadline", run);
      }
      const scope = current();
      if (scope?.isVirtual) return new VirtualTimeout(scope.scheduler, delayMs, repeats ? "interval" : "sleep", run);
      const timer = set(scope ? alsoVirtually(scope.scheduler, delayMs, callback) : callback, delay, ...args);
      // Test environments that mimic a browser give numbers.
      if (typeof timer?.hasRef === "function") realTimers.set(timer, scope);
      if (++timersSet % SWEEP_EVERY === 0) forgetEndedTimers();
      return timer;
    },
  });
}

/** A scenario that sleeps for real expects that much time to have passed for its conductors too. */
function alsoVirtually(scheduler: Scheduler, delayMs: number, callback: Callback): Callback {
  const delayUs = Math.ceil(delayMs * 1000);
  let dueUs = scheduler.nowUs;
  return function (this: unknown, ...args: unknown[]): void {
    scheduler.catchUp((dueUs += delayUs));
    callback.apply(this, args);
  };
}

function scopedClearer(clear: typeof clearTimeout): typeof clearTimeout {
  return new Proxy(clear, {
    apply(_clear, _this, [timer]: Parameters<typeof clearTimeout>): void {
      if (!VirtualTimeout.clear(timer)) clear(timer);
    },
  });
}

function scopedDate(RealDate: DateConstructor): DateConstructor {
  const now = (): number => {
    const scope = current();
    return scope?.isVirtual ? Math.floor(scope.scheduler.nowUs / 1000) : RealDate.now();
  };
  const ScopedDate: DateConstructor = new Proxy(RealDate, {
    construct: (_date, args, target) =>
      Reflect.construct(RealDate, args.length > 0 ? args : [now()], target === ScopedDate ? RealDate : target),
    apply: () => new RealDate(now()).toString(),
    get: (_date, key) => (key === "now" && RealDate.now === REAL_NOW ? now : Reflect.get(RealDate, key)),
  });
  return ScopedDate;
}

/** A test that replaces `Date.now` gets its own function back. */
const REAL_NOW = Date.now;
