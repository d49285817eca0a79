import { ConductorCore } from "../../conductor/index.js";
import type { NodeId } from "../../network/index.js";
import type { ClientSocket, Node, NodeSettings } from "../backend.js";
import { applyControl, type Control, type ControlName } from "../control.js";
import { UnsupportedError } from "../unsupported.js";
import { Life, type NodeMemory, type Facilities } from "./life.js";

export class NodeDownError extends Error {}

export class SimulatedNode implements Node {
  /** While it runs. For checkers and search; a scenario goes through `control`. */
  conductor?: ConductorCore;
  #life?: Life;
  /** Its first start only carries on from a snapshot. To the network that is no restart, so its arcs stay full. */
  #isFork: boolean;

  constructor(
    private readonly facilities: Facilities,
    readonly id: NodeId,
    public settings: NodeSettings,
    readonly memory: NodeMemory = { lives: 0, clockOffsetMs: 0, changes: [] },
  ) {
    this.#isFork = memory.lives > 0;
  }

  get isRunning(): boolean {
    return this.conductor !== undefined;
  }

  get clockOffsetMs(): number {
    return this.memory.clockOffsetMs;
  }

  async start(): Promise<number> {
    if (this.#life) throw new Error(`${this.id} is running already.`);
    const { network: _network, bootstrapServer, adminOrigins, ...settings } = this.settings;
    const config = { ...settings, node: this.id, life: ++this.memory.lives };
    const life = (this.#life = new Life(this.facilities, this.id, this.memory));
    this.facilities.log?.record(this.id, { type: "node-up" });
    // It announces its cells while it starts, so its server must be known by then.
    this.facilities.discovery.join(this.id, bootstrapServer);
    try {
      life.isSteady = this.#isFork;
      const conductor = await ConductorCore.start(life.env, config);
      life.isSteady = this.#isFork = false;
      if (this.#life !== life) throw new Error(`${this.id} was stopped while it was starting.`);
      this.conductor = conductor;
      conductor.updatePeers(this.facilities.discovery.join(this.id, bootstrapServer));
      this.facilities.changed();
      return await conductor.api.listenAdmin(0, adminOrigins);
    } catch (error) {
      if (this.#life === life) this.#end("crashed");
      throw error;
    }
  }

  async stop(): Promise<void> {
    this.conductor?.stop();
    this.#life?.flush();
    this.#end("stopped");
  }

  async crash(): Promise<void> {
    this.#end("crashed");
  }

  /** For when the scheduler has stopped, and no later step will tell the client. */
  discard(): void {
    for (const socket of this.#life?.end() ?? []) socket.closeNow();
    this.#life = this.conductor = undefined;
  }

  async connect(port: number, origin?: string): Promise<ClientSocket> {
    if (!this.#life) throw this.#notRunning();
    return this.#life.connect(port, origin);
  }

  readonly control = (async (name: ControlName, ...args: unknown[]): Promise<unknown> => {
    if (!this.conductor) throw this.#notRunning();
    return applyControl(this.conductor, name, args);
  }) as Control;

  async setClockOffset(offsetMs: number): Promise<void> {
    this.memory.clockOffsetMs = offsetMs;
  }

  directory(): string {
    throw new UnsupportedError("simulation", "give a conductor's folder, since it keeps no files", "processes");
  }

  /** Makes sure that `memory` holds all that the conductor has stored. */
  flush(): void {
    this.#life?.flush();
  }

  #end(how: "stopped" | "crashed"): void {
    const life = this.#life;
    if (!life) return;
    this.#life = this.conductor = undefined;
    life.end();
    this.facilities.log?.record(this.id, { type: "node-down", how });
    this.facilities.discovery.markDown(this.id);
    this.facilities.changed();
  }

  #notRunning(): Error {
    return new NodeDownError(`${this.id} is not running. Start it with conductor.startUp().`);
  }
}
