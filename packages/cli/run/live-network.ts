import type { Fault, PlayerApp, Scenario } from "../../scenario/index.js";
import { ParamsError } from "./json-rpc.js";

export interface FaultStatus {
  latencyMs: number;
  jitterMs: number;
  loss: number;
  partition: string[][];
  down: string[];
}

/** The faults of a running network. Each kind has one setting, which a new one replaces. */
export class LiveNetwork {
  readonly #inForce = new Map<string, Fault | null>();
  readonly #settings: Omit<FaultStatus, "down"> = { latencyMs: 0, jitterMs: 0, loss: 0, partition: [] };

  constructor(
    private readonly scenario: Scenario,
    readonly players: readonly PlayerApp[],
  ) {}

  get status(): FaultStatus {
    return {
      ...this.#settings,
      down: this.players.filter(({ conductor }) => !conductor.isRunning).map(({ name }) => name),
    };
  }

  player(name: unknown): PlayerApp {
    const player = this.players.find((known) => known.name === name);
    if (player) return player;
    const names = this.players.map((known) => known.name).join(", ");
    throw new ParamsError(
      `${typeof name === "string" ? `There is no player ${name}` : "Name a player"}. Choose from: ${names}.`,
    );
  }

  setLatency(latencyMs: number, jitterMs: number): Promise<void> {
    const fault = latencyMs + jitterMs > 0 ? this.scenario.network.delay({}, { delayMs: latencyMs, jitterMs }) : null;
    return this.#replace("latency", fault, { latencyMs, jitterMs });
  }

  setLoss(loss: number): Promise<void> {
    return this.#replace("loss", loss > 0 ? this.scenario.network.drop({}, { rate: loss }) : null, { loss });
  }

  setPartition(partition: string[][]): Promise<void> {
    const sides = partition.map((side) => side.map((name) => this.player(name)));
    const twice = partition.flat().find((name, index, all) => all.indexOf(name) !== index);
    if (twice) throw new ParamsError(`${twice} is named twice. A player can be on one side only.`);
    return this.#replace("partition", sides.length > 0 ? this.scenario.network.partition(...sides) : null, {
      partition,
    });
  }

  async heal(): Promise<void> {
    await Promise.all([this.setLatency(0, 0), this.setLoss(0), this.setPartition([])]);
  }

  /** The new fault is in force before the old one ends, so that nothing slips through between them. */
  async #replace(kind: string, fault: Fault | null, settings: Partial<FaultStatus>): Promise<void> {
    const old = this.#inForce.get(kind);
    this.#inForce.set(kind, fault);
    Object.assign(this.#settings, settings);
    await old?.heal();
  }
}
