import { currentScope, replace, type Patch, type Scope } from "./scope.js";

const SYSTEM_NOW = Date.now;

/** A loop that only reads the date would never see it change, so this many readings at one instant take a millisecond. */
const READINGS_PER_MS = 1000;

let lastReading = { atUs: 0, count: 0 };

/** Gives a simulated scenario the `Date` that its zomes have. Other code keeps the system's. */
export const patchDate: Patch = () => {
  const RealDate = Date;
  // A test that replaces `Date.now` gets its own function back. When it undoes that, it may leave `now` there.
  const hasOwnNow = (): boolean => RealDate.now !== SYSTEM_NOW && RealDate.now !== now;
  const ScopedDate: DateConstructor = new Proxy(RealDate, {
    construct: (_date, args, target) => {
      const scopedMs = args.length > 0 ? undefined : virtualNow();
      return Reflect.construct(RealDate, scopedMs ? [scopedMs] : args, target === ScopedDate ? RealDate : target);
    },
    apply: () => new ScopedDate().toString(),
    get: (_date, key) => (key === "now" && !hasOwnNow() ? now : Reflect.get(RealDate, key)),
  });
  // Serializers tell a date by `value.constructor === Date`.
  const restorers = [replace(globalThis, "Date", ScopedDate), replace(RealDate.prototype, "constructor", ScopedDate)];
  return () => {
    for (const restore of restorers) restore();
    if (RealDate.now === now) RealDate.now = SYSTEM_NOW;
  };
};

function now(): number {
  return virtualNow() ?? SYSTEM_NOW();
}

function virtualNow(): number | undefined {
  const scope = currentScope();
  return scope && Math.floor(readClockUs(scope) / 1000);
}

export function readClockUs(scope: Scope): number {
  const atUs = scope.clock.nowUs();
  if (atUs !== lastReading.atUs) lastReading = { atUs, count: 0 };
  if (++lastReading.count === READINGS_PER_MS) scope.scheduler.catchUp(atUs + 1000);
  return atUs;
}
