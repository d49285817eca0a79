import type { Fault, Hold, PlayerApp, Scenario } from "../../scenario/index.js";
import type { UiHost } from "../../ui/index.js";
import { ParamsError } from "./json-rpc.js";
import type { FaultStatus } from "./page/state.js";

/** The faults of a running network. Each kind has one setting, which a new one replaces. */
export class LiveNetwork {
  /** By player, if there is a UI. */
  readonly uiHosts = new Map<string, UiHost>();
  readonly #holds = new Map<string, Hold>();
  readonly #inForce = new Map<string, Fault | null>();
  readonly #settings: Omit<FaultStatus, "held" | "down"> = { latencyMs: 0, jitterMs: 0, loss: 0, partition: [] };

  /** `players` are replaced when the app is installed afresh. */
  constructor(
    readonly scenario: Scenario,
    public players: readonly PlayerApp[],
  ) {}

  get status(): FaultStatus {
    return {
      ...this.#settings,
      held: this.players.map(({ name }) => name).filter((name) => this.#holds.has(name)),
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

  /** Keeps records from reaching a player, or any player, while signals go through. */
  hold(name?: unknown): void {
    for (const to of this.#namesOf(name)) {
      if (!this.#holds.has(to)) this.#holds.set(to, this.scenario.network.hold({ to, kind: "data" }));
    }
  }

  async release(name?: unknown): Promise<void> {
    await Promise.all(
      this.#namesOf(name).map((to) => {
        const hold = this.#holds.get(to);
        this.#holds.delete(to);
        return hold?.release();
      }),
    );
  }

  /** How many records are being kept from a player. */
  heldRecords(name: string): number {
    const ops = this.#holds
      .get(name)
      ?.list()
      .flatMap((message) => message.ops);
    return new Set(ops?.map(({ actionHash }) => actionHash)).size;
  }

  /** Its UI is loaded again, as when a launcher starts: a client that only listens for signals would never reconnect. */
  async start(name: unknown): Promise<void> {
    const player = this.player(name);
    if (player.conductor.isRunning) return;
    await player.conductor.startUp();
    this.uiHosts.get(player.name)?.reloadPages();
  }

  /** Holds go last, so that what they let go meets no other fault. */
  async heal(): Promise<void> {
    await Promise.all([this.setLatency(0, 0), this.setLoss(0), this.setPartition([]), this.release()]);
  }

  #namesOf(name: unknown): string[] {
    return (name === undefined ? this.players : [this.player(name)]).map((player) => player.name);
  }

  /** The new fault is in force before the old one ends, so that nothing slips through between them. */
  async #replace(kind: string, fault: Fault | null, settings: Partial<FaultStatus>): Promise<void> {
    const old = this.#inForce.get(kind);
    this.#inForce.set(kind, fault);
    Object.assign(this.#settings, settings);
    await old?.heal();
  }
}
