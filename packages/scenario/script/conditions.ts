import { inspect } from "node:util";
import { NodeDownError, Simulation, UnsupportedError, type Backend } from "../../backends/index.js";

/** It fails by throwing or by returning false. */
export type Condition = () => unknown;

class ConditionError extends Error {
  override name = "ConditionError";
}

/** What must hold all through a scenario, and what must hold at its end. */
export class Conditions {
  readonly #afterHealing: [name: string, check: Condition][] = [];
  readonly #watches: (() => void)[] = [];

  constructor(private readonly backend: Backend) {}

  get hasFinalOnes(): boolean {
    return this.#afterHealing.length > 0;
  }

  invariant(name: string, check: Condition): void {
    const { backend } = this;
    assertNamed(name, check);
    if (!(backend instanceof Simulation))
      throw new UnsupportedError(backend.name, "check after every step", "simulation");
    // A player that is down cannot be looked at, which breaks no invariant. It is checked again once it is back.
    const after = (): Promise<void> =>
      holds(`The invariant "${name}"`, () => withoutWaiting(check)).catch((error: Error) => {
        if (!(error.cause instanceof NodeDownError)) throw error;
      });
    this.#watches.push(backend.watchSteps({ after }));
  }

  afterHealing(name: string, check: Condition): void {
    assertNamed(name, check);
    this.#afterHealing.push([name, check]);
  }

  async checkFinalOnes(): Promise<void> {
    for (const [name, check] of this.#afterHealing) await holds(`After healing, "${name}"`, check);
  }

  stop(): void {
    for (const end of this.#watches.splice(0)) end();
  }
}

// Kept from before any scenario runs, since `virtualTimers` replaces the global timers.
const { setImmediate: nextTurn, clearImmediate: cancelTurn } = globalThis;

/** The network stands still during a check, so one that waits for it would wait for ever. */
function withoutWaiting(check: Condition): unknown {
  const result = check();
  if (!(result instanceof Promise)) return result;
  return new Promise((resolve, reject) => {
    const advice = "It may look at players (chain, ops, warrants, signals), but cannot call a zome or wait.";
    const alarm = nextTurn(() => reject(new Error(advice)));
    result.finally(() => cancelTurn(alarm)).then(resolve, reject);
  });
}

async function holds(subject: string, check: Condition): Promise<void> {
  const result = await (async () => check())().catch((cause: unknown) => {
    const why = cause instanceof Error ? cause.message : inspect(cause);
    throw new ConditionError(`${subject} does not hold: ${why}`, { cause });
  });
  if (result === false) throw new ConditionError(`${subject} does not hold.`);
}

function assertNamed(name: unknown, check: unknown): void {
  if (typeof name === "string" && typeof check === "function") return;
  throw new TypeError(`Give a name and a function, not ${inspect(name)} and ${inspect(check)}.`);
}
