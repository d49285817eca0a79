import type { Backend, Node } from "../../backends/index.js";
import type { Conductor } from "../conductor.js";
import type { PlayerBasics } from "../types.js";

/** What a `Scenario` has beyond Tryorama's. */
export abstract class ScenarioFaults {
  abstract conductors: Conductor[];

  /** @internal */
  readonly backend: Backend;

  protected constructor(backend: Backend) {
    this.backend = backend;
  }
}

/** What a `Conductor` has beyond Tryorama's. */
export abstract class ConductorFaults {
  /** @internal */
  readonly backend: Backend;
  /** @internal */
  readonly node: Node;

  protected constructor(backend: Backend, node: Node) {
    this.backend = backend;
    this.node = node;
  }
}

/** What a `Player` has beyond Tryorama's. */
export type PlayerFaults = object;

export function playerFaults(_player: PlayerBasics): PlayerFaults {
  return {};
}
