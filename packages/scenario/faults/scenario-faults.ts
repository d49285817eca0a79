import type { Backend } from "../../backends/index.js";
import type { Conductor } from "../conductor.js";
import { churn, type ChurnOptions, type Outage } from "./churn.js";
import { ScenarioClock } from "./clock.js";
import { eventsOf, type ScenarioEvent } from "./events.js";
import type { OneOrMore, Party } from "./names.js";
import { Network } from "./network.js";
import { eventually, type EventuallyOptions } from "./waits.js";

/** What a `Scenario` has beyond Tryorama's. */
export abstract class ScenarioFaults {
  abstract conductors: Conductor[];

  readonly network: Network;
  readonly clock: ScenarioClock;
  /** @internal */
  readonly backend: Backend;

  /** @internal */
  protected constructor(backend: Backend) {
    this.backend = backend;
    this.network = new Network(backend);
    this.clock = new ScenarioClock(backend);
  }

  /** Tries until the check gives something other than false, null or undefined, and returns that. Errors count as not yet. */
  eventually<Value>(
    check: () => Value | Promise<Value>,
    options?: EventuallyOptions,
  ): Promise<Exclude<Value, false | null | undefined>> {
    return eventually(this.backend, check, options);
  }

  /** Everything that has happened so far, each event after its causes. Needs the option `events` or `trace`. */
  events(): Promise<ScenarioEvent[]> {
    return eventsOf(this.backend);
  }

  /** Has each player leave and come back, at times drawn from the seed. Resolves to the outages once all are back. */
  churn(players: OneOrMore<Party>, options: ChurnOptions): Promise<Outage[]> {
    return churn(this.backend, players, options);
  }
}
