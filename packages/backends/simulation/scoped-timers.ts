import { currentScope, enteredScope, replace, type Patch, type Scope } from "./scope.js";
import { VirtualTimeout } from "./virtual-timeout.js";

type Callback = (...args: unknown[]) => void;
export type SetTimer = (callback: Callback, delayMs?: number, ...args: unknown[]) => NodeJS.Timeout;

const SWEEP_EVERY = 1000;

/** Set while a simulation was open, each with the scope that it was set in. */
const realTimers = new Map<NodeJS.Timeout, Scope | undefined>();
let timersSet = 0;

/** A scenario's timers either run on the virtual clock, or are real and move that clock on when they fire. */
export const patchGlobalTimers: Patch = () => {
  const restorers = [
    replace(globalThis, "setTimeout", scopedSetter(setTimeout as SetTimer, "sleep")),
    replace(globalThis, "setInterval", scopedSetter(setInterval as SetTimer, "interval")),
    replace(globalThis, "clearTimeout", scopedClearer(clearTimeout)),
    replace(globalThis, "clearInterval", scopedClearer(clearInterval)),
  ];
  return () => {
    for (const restore of restorers) restore();
    realTimers.clear();
  };
};

/** Counts the real timers that were set while a simulation was open and still keep the process alive. */
export function realTimersOf(scope: Scope): { own: number; all: number } {
  const counts = { own: 0, all: 0 };
  forgetEndedTimers();
  for (const [timer, owner] of realTimers) {
    if (!timer.hasRef()) continue;
    counts.all++;
    // Without a body, any timer that was set outside every scope may be the scenario's.
    if (owner === scope || (!owner && !scope.isEntered)) counts.own++;
  }
  return counts;
}

export function scopedSetter(
  set: SetTimer,
  purpose: "sleep" | "interval",
  isVirtual = (scope: Scope): boolean => scope.isVirtual,
): SetTimer {
  return new Proxy(set, {
    apply(_set, _this, [callback, delay, ...args]: Parameters<SetTimer>): unknown {
      if (typeof callback !== "function") return set(callback, delay, ...args);
      const delayMs = Number(delay) >= 1 ? Number(delay) : 1;
      const scope = currentScope();
      if (scope && isVirtual(scope))
        return new VirtualTimeout(scope.scheduler, delayMs, purpose, () => callback(...args));
      const timer = set(
        scope?.isVirtual === false ? alsoVirtually(scope, delayMs, callback) : callback,
        delay,
        ...args,
      );
      // Test environments that mimic a browser give numbers.
      if (typeof timer?.hasRef === "function") realTimers.set(timer, enteredScope());
      if (++timersSet % SWEEP_EVERY === 0) forgetEndedTimers();
      return timer;
    },
  });
}

/** A scenario that sleeps for real expects that much time to have passed for its conductors too. */
function alsoVirtually({ clock, scheduler }: Scope, delayMs: number, callback: Callback): Callback {
  // Node runs a timer that is too long for it after 1 ms.
  const delayUs = delayMs < 2 ** 31 ? Math.ceil(delayMs * 1000) : 1000;
  let dueUs = clock.nowUs();
  return function (this: unknown, ...args: unknown[]): void {
    scheduler.catchUp((dueUs += delayUs));
    callback.apply(this, args);
  };
}

export function scopedClearer(clear: typeof clearTimeout): typeof clearTimeout {
  return new Proxy(clear, {
    apply(_clear, _this, [timer]: Parameters<typeof clearTimeout>): void {
      if (!VirtualTimeout.clear(timer)) clear(timer);
    },
  });
}

function forgetEndedTimers(): void {
  for (const timer of realTimers.keys()) if (Reflect.get(timer, "_destroyed")) realTimers.delete(timer);
}
