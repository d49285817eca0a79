import { AsyncResource } from "node:async_hooks";
import { runScenario, type RunOptions } from "../explore/index.js";
import type { Scenario } from "../scenario/index.js";

interface Opened {
  scenario: Scenario;
  context: AsyncResource;
}

/**
 * A `runScenario` that starts when it is first needed and ends when it is told to. Middleware gets its `s` long
 * before tape gives the scenario its turn, and may use it before and after the scenario's own function.
 */
export class LazyScenario {
  readonly #options: () => RunOptions;
  #opened: Promise<Opened> | undefined;
  #ended: Promise<void> | undefined;
  #endBody: ((outcome: Promise<unknown>) => void) | undefined;

  constructor(options: () => RunOptions) {
    this.#options = options;
  }

  async get(): Promise<Scenario> {
    return (await this.#open()).scenario;
  }

  /** Runs the function as part of the scenario's body, which gives it the scenario's clock and seed. */
  async enter(body: () => unknown): Promise<void> {
    const { context } = await this.#open();
    await Promise.race([context.runInAsyncScope(body), this.#ended]);
  }

  /** Cleans up once the work has settled, and fails as `runScenario` would have. */
  async endAfter(work: Promise<unknown>): Promise<void> {
    await Promise.allSettled([work]);
    await Promise.allSettled([this.#opened]);
    this.#endBody?.(work);
    await this.#ended;
    await work;
  }

  #open(): Promise<Opened> {
    return (this.#opened ??= new Promise((resolve, reject) => {
      const body = (scenario: Scenario): Promise<unknown> => {
        resolve({ scenario, context: new AsyncResource("scenario") });
        return new Promise((end) => (this.#endBody = end));
      };
      this.#ended = runScenario(body, true, this.#options());
      this.#ended.catch(reject);
    }));
  }
}
