import { AsyncLocalStorage } from "node:async_hooks";
import type { BackendClock } from "../backend.js";
import { forgetUse, markUsed } from "../last-used.js";
import type { SimulationSettings } from "./options.js";
import { explainRefusedSockets } from "./ports.js";
import { Random } from "./random.js";
import type { Scheduler } from "./scheduler.js";
import { closeScope, enteredScope, openScope, reachImports, runInScope, type Scope } from "./scope.js";
import { patchDate } from "./scoped-date.js";
import { patchRandom } from "./scoped-random.js";
import { patchPerformance, patchTimerModules } from "./scoped-timer-modules.js";
import { patchGlobalTimers } from "./scoped-timers.js";

/** Knows which of the test's code belongs to one simulation, and gives that code the simulation's time and chance. */
export class TestCode {
  readonly scope: Scope;
  #random?: Random;
  /** Whether code outside every scope may be its own: true from its opening until it runs a body or is closed. */
  #ownsLooseCode = false;
  /** What a timer or a signal handler of the test runs in, so that `pause` there still finds its scenario. */
  #inBodyContext = (run: () => void): void => run();

  constructor(
    scheduler: Scheduler,
    clock: BackendClock,
    private readonly seed: number,
    private readonly settings: SimulationSettings,
  ) {
    this.scope = { scheduler, clock, isVirtual: false, isEntered: false };
  }

  /** Whether its body has led to the code that is running. */
  get isRunning(): boolean {
    return enteredScope() === this.scope;
  }

  /** Whether its body has asked for random numbers, and got them from the seed. */
  get hasDrawn(): boolean {
    return this.#random?.hasDrawn ?? false;
  }

  /** Puts the stand-ins in place of `Date`, the timers and, if it is repeatable, the random functions. */
  open(): void {
    const { repeatable } = this.settings;
    const patches = [explainRefusedSockets, patchDate, patchGlobalTimers, patchTimerModules];
    openScope(this.scope, repeatable ? [...patches, patchPerformance, patchRandom] : patches);
    reachImports(repeatable ? patchRandom : patchTimerModules);
    this.#ownsLooseCode = true;
    this.noteUse();
  }

  /** The test has just dealt with this simulation, so code outside every scope is taken to be about it. */
  noteUse(): void {
    if (this.#ownsLooseCode) markUsed(this.scope.clock);
  }

  /** Runs the scheduler's loop, and with it the test's handlers, as part of the body. */
  enter(loop: () => void): void {
    this.#inBodyContext(() => runInScope(this.scope, loop));
  }

  /** From here until `endBody`, only what the body leads to is its own. */
  beginBody(): void {
    const { scope } = this;
    const { repeatable = false, virtualTimers = repeatable } = this.settings;
    scope.isEntered = true;
    scope.isVirtual = virtualTimers;
    if (repeatable)
      scope.seeded = { random: (this.#random = new Random(this.seed, "test")), startUs: scope.clock.nowUs() };
    this.#inBodyContext = AsyncLocalStorage.snapshot();
    this.#disownLooseCode();
  }

  runBody<Result>(body: () => Promise<Result>): Promise<Result> {
    return runInScope(this.scope, async () => body());
  }

  endBody(): void {
    const { scope } = this;
    scope.isEntered = scope.isVirtual = false;
    scope.seeded = undefined;
  }

  close(): void {
    this.#disownLooseCode();
    closeScope(this.scope);
  }

  #disownLooseCode(): void {
    this.#ownsLooseCode = false;
    forgetUse(this.scope.clock);
  }
}
