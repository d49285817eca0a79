import { inspect } from "node:util";
import type { RunOptions } from "../explore/index.js";
import { LazyScenario } from "./lazy-scenario.js";
import { combine, runSeries, type Middleware, type ScenarioFn } from "./middleware.js";
import { scenarioApi } from "./scenario-api.js";
import { installedTape, tapeExecutor, type Tape } from "./tape-executor.js";

/** What `new Orchestrator` takes. Today's options, such as `backend`, `seed` and `hosts`, apply to each scenario. */
export interface OrchestratorOptions extends RunOptions {
  /** By default `tapeExecutor(tape)`. */
  middleware?: Middleware;
  /** Another way to name the executor, in place of `middleware`. */
  mode?: { executor?: "none" | "tape" | { tape: Tape }; spawning?: unknown };
  /** `hardTimeout` is how long `s.consistency()` waits, in milliseconds. */
  waiter?: { hardTimeout?: number; [other: string]: unknown };
  /** Is told of the scenarios as they run. */
  reporter?: boolean | Reporter;
}

/** Follows an Orchestrator's run. */
export interface Reporter {
  /** Is called at the start, with the number of scenarios. */
  before?(total: number): void;
  /** Is called for each scenario. */
  each?(description: string): void;
  /** Is called at the end, with the result. */
  after?(stats: TestStats): void;
}

/** What `orchestrator.run()` resolves to. */
export interface TestStats {
  /** How many scenarios did not throw. Failed assertions are tape's to count. */
  successes: number;
  /** What each of the other scenarios threw. */
  errors: { description: string; error: Error }[];
}

export type Register = (description: string, scenario: ScenarioFn) => void;

interface Registered {
  description: string;
  scenario: ScenarioFn;
  mark?: "only" | "skip";
}

/** Collects scenarios and runs them, each on a network of its own. Its type parameter is unused, but old suites give one. */
// eslint-disable-next-line @typescript-eslint/no-unused-vars -- as above
export class Orchestrator<_Scenario = unknown> {
  /** Adds a scenario under a description. `.only` and `.skip` work as in a test runner. */
  readonly registerScenario: Register & { only: Register; skip: Register };
  readonly #registered: Registered[] = [];
  readonly #middleware: Middleware;
  readonly #reporter: Reporter;
  readonly #options: RunOptions;
  readonly #consistencyTimeoutMs: number | undefined;

  /** Without middleware, each scenario is a tape test. */
  constructor({ middleware, mode, waiter, reporter, ...options }: OrchestratorOptions = {}) {
    if (middleware && mode) throw new TypeError("Give the Orchestrator `middleware` or `mode`, and not both.");
    this.#middleware = combine(middleware ?? middlewareOf(mode));
    this.#reporter = reporter === true ? SUMMARY : reporter || {};
    this.#options = options;
    this.#consistencyTimeoutMs = waiter?.hardTimeout;
    this.registerScenario = Object.assign(this.#registrar(), {
      only: this.#registrar("only"),
      skip: this.#registrar("skip"),
    });
  }

  /** How many scenarios have been registered. */
  readonly numRegistered = (): number => this.#registered.length;

  /** Resolves when every scenario has ended and is cleaned up. What they throw is in the result. */
  readonly run = async (): Promise<TestStats> => {
    const only = this.#registered.filter(({ mark }) => mark === "only");
    const chosen = only.length > 0 ? only : this.#registered.filter(({ mark }) => mark !== "skip");
    this.#reporter.before?.(chosen.length);
    // All begin at once, since tape must know its tests before the first has ended.
    const errors = (await Promise.all(chosen.map((one) => this.#execute(one)))).flat();
    const stats = { successes: chosen.length - errors.length, errors };
    this.#reporter.after?.(stats);
    return stats;
  };

  async #execute({ description, scenario }: Registered): Promise<TestStats["errors"]> {
    const lazy: LazyScenario = new LazyScenario(() =>
      s.placer.isLocalOnly ? { ...this.#options, hosts: [] } : this.#options,
    );
    const s = scenarioApi(description, lazy, this.#consistencyTimeoutMs);
    let hasExecutor = false;
    s.endAfter = (work) => {
      hasExecutor = true;
      return lazy.endAfter(work);
    };
    const entered: ScenarioFn = (...args) => {
      this.#reporter.each?.(description);
      return lazy.enter(() => scenario(...args));
    };
    // Middleware may count the scenario's parameters.
    Object.defineProperty(entered, "length", { value: scenario.length });
    try {
      await lazy.endAfter((async () => this.#middleware(async (wrapped) => wrapped(s), entered))());
      return [];
    } catch (error) {
      if (!hasExecutor) console.error(`The scenario ${inspect(description)} failed:`, error);
      return [{ description, error: error as Error }];
    }
  }

  #registrar(mark?: Registered["mark"]): Register {
    return (description, scenario) => {
      if (typeof description !== "string" || typeof scenario !== "function")
        throw new TypeError("registerScenario takes a description and a function: (name, async (s, t) => …).");
      this.#registered.push({ description, scenario, mark });
    };
  }
}

const SUMMARY: Reporter = {
  after: ({ successes, errors }) => console.log(`# Scenarios: ${successes} ended, ${errors.length} threw`),
};

function middlewareOf({ executor = "tape" }: OrchestratorOptions["mode"] = {}): Middleware {
  if (executor === "none") return runSeries();
  return tapeExecutor(executor === "tape" ? installedTape() : executor.tape);
}
