import type { RunningTest } from "./running-test.js";

let declared: RunningTest | undefined;

/** For a process that serves a single test, which runs elsewhere and has no time-out that could be known. */
export function declareTest(name: string): void {
  declared = { names: [name], timeoutSetting: "its time-out", timeLeftMs: () => Infinity, hasEnded: () => false };
}

export function declaredTest(): RunningTest | undefined {
  return declared;
}
