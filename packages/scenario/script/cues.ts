import { inspect } from "node:util";
import type { BackendClock } from "../../backends/index.js";
import { durationOf } from "../input/checks.js";
import { isSamePoint, type Moments, type Point } from "./moments.js";

/** The options of `scenario.before` and `scenario.after`. */
export interface CueOptions {
  /** Runs it this much later, while the scenario goes on. Without it, the scenario waits for the action. */
  delayMs?: number;
}

interface Cue extends Point, CueOptions {
  action(): unknown;
}

/** Actions that are tied to a scenario's calls and waits by name, so that they can all be given at its start. */
export class Cues {
  readonly #pending: Cue[] = [];
  readonly #timers: (() => void)[] = [];
  #failure?: { error: unknown };
  #stopWatching?: () => void;

  constructor(
    private readonly moments: Moments,
    private readonly clock: BackendClock,
  ) {}

  get hasPendingOnes(): boolean {
    return this.#pending.length > 0;
  }

  add(when: Point["when"], moment: string, action: () => unknown, { delayMs }: CueOptions = {}): void {
    if (typeof moment !== "string" || typeof action !== "function") {
      const example = `scenario.${when}("alice send_message", () => { … })`;
      throw new TypeError(
        `Give a moment and a function, as in ${example}, not ${inspect(moment)} and ${inspect(action)}.`,
      );
    }
    if (delayMs !== undefined) durationOf("delayMs", delayMs);
    this.#pending.push({ when, moment: moment.replace(/ #1$/, ""), action, delayMs });
    this.#stopWatching ??= this.moments.watch((point) => this.#reach(point));
  }

  /** A cue that never came has tested nothing, so it fails the scenario. */
  assertDone(): void {
    if (this.#failure) throw this.#failure.error;
    if (this.#pending.length === 0) return;
    const [{ when, moment }] = this.#pending;
    const seen = this.moments.seen.join(", ") || "none";
    throw new Error(
      `The scenario never came to "${moment}", which scenario.${when} names. Its moments went up to: ${seen}.`,
    );
  }

  stop(): void {
    this.#stopWatching?.();
    for (const cancel of this.#timers.splice(0)) cancel();
  }

  /** Searches again after each action, which may have added another cue for the same point. */
  async #reach(point: Point): Promise<void> {
    for (;;) {
      const index = this.#pending.findIndex((cue) => isSamePoint(cue, point));
      if (index === -1) return;
      const [{ action, delayMs }] = this.#pending.splice(index, 1);
      const runAside = (): unknown => (async () => action())().catch((error) => (this.#failure ??= { error }));
      if (delayMs === undefined) await action();
      else this.#timers.push(this.clock.setTimer(delayMs, "pause", runAside));
    }
  }
}
