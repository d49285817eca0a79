import { AsyncLocalStorage } from "node:async_hooks";
import { syncBuiltinESMExports } from "node:module";
import type { BackendClock } from "../backend.js";
import { lastUsedClock } from "../last-used.js";
import type { Random } from "./random.js";
import type { Scheduler } from "./scheduler.js";

/** One simulated scenario, as the globals that stand in for `Date` and the timers see it. */
export interface Scope {
  readonly scheduler: Scheduler;
  readonly clock: BackendClock;
  /** Whether its `setTimeout` and `setInterval` are on the virtual clock. */
  isVirtual: boolean;
  /** Whether its body is running in `runInScope`. A scenario that is made with `new` has no body. */
  isEntered: boolean;
  /** Set while the body of a repeatable scenario runs. */
  seeded?: { random: Random; startUs: number };
}

/** Puts something of the simulation's in the place of a global. Returns a function that puts the original back. */
export type Patch = () => () => void;

const storage = new AsyncLocalStorage<Scope>();
const open = new Set<Scope>();
const restorers = new Map<Patch, () => void>();
const imported = new Set<Patch>();

/** The patches stay until the last scope is closed. */
export function openScope(scope: Scope, patches: Patch[]): void {
  open.add(scope);
  for (const patch of patches) if (!restorers.has(patch)) restorers.set(patch, patch());
}

/**
 * Lets ES modules see what a patch has put into Node's own modules. That takes a millisecond, so it is done once:
 * what they have imported then acts as the original outside a scope.
 */
export function reachImports(patch: Patch): void {
  if (!imported.has(patch)) syncBuiltinESMExports();
  for (const applied of restorers.keys()) imported.add(applied);
}

export function closeScope(scope: Scope): void {
  if (!open.delete(scope) || open.size > 0) return;
  for (const restore of restorers.values()) restore();
  restorers.clear();
  storage.disable();
}

export function runInScope<Result>(scope: Scope, body: () => Result): Result {
  return open.has(scope) ? storage.run(scope, body) : body();
}

/** The scope whose `runInScope` has led, through any promises and callbacks, to the code that is running. */
export function enteredScope(): Scope | undefined {
  const scope = storage.getStore();
  return scope && open.has(scope) ? scope : undefined;
}

/** The entered scope, or else that of a scenario made with `new`, if that is the one which the test dealt with last. */
export function currentScope(): Scope | undefined {
  return enteredScope() ?? [...open].find(({ clock }) => clock === lastUsedClock());
}

/** Returns a function that undoes it, unless someone else's fake has taken the replacement's place by then. */
export function replace(owner: object, name: string, replacement: unknown): () => void {
  const original: unknown = Reflect.get(owner, name);
  Reflect.set(owner, name, replacement);
  return () => void (Reflect.get(owner, name) === replacement && Reflect.set(owner, name, original));
}

/** A patch of several members of one object. A test that has mocked any of them keeps its mocks. */
export function patchOf(owner: object, replacements: object): Patch {
  const originals = Object.keys(replacements).map((name) => [name, Reflect.get(owner, name)] as const);
  return () => {
    if (originals.some(([name, original]) => Reflect.get(owner, name) !== original)) return () => {};
    const restorers = Object.entries(replacements).map(([name, replacement]) => replace(owner, name, replacement));
    return () => restorers.forEach((restore) => restore());
  };
}

export function allOf(...patches: Patch[]): Patch {
  return () => {
    const restorers = patches.map((patch) => patch());
    return () => restorers.forEach((restore) => restore());
  };
}
