import { inspect } from "node:util";
import type { AgentPubKey } from "@holochain/client";
import { Turns, type Conductor } from "../scenario/index.js";
import { printable } from "../trace/index.js";
import type { InstanceConfig, ResolvedConfig } from "./config.js";
import { callForResult, type CallResult, type Instance } from "./instance.js";

/** Where a player runs. */
export interface Placement {
  /** Starts a conductor, or gives the one that all players share. */
  conductor(): Promise<Conductor>;
  isShared: boolean;
  networkSeed: string;
}

/** A player of the Orchestrator style. Its functions are bound, since suites destructure them. */
export class Player {
  /** The name that `s.players` gave it. */
  readonly name: string;
  /** Added by the `callSync` middleware. */
  declare callSync: Player["call"];
  readonly #config: ResolvedConfig;
  readonly #placement: Placement;
  readonly #instances = new Map<string, Instance>();
  readonly #agents = new Map<string, AgentPubKey>();
  #conductor: Conductor | undefined;
  #isSpawned = false;
  readonly #turns = new Turns();

  /** @internal */
  constructor(name: string, config: ResolvedConfig, placement: Placement) {
    this.name = name;
    this.#config = config;
    this.#placement = placement;
  }

  /** Today's conductor behind it. */
  get conductor(): Conductor {
    if (this.#conductor) return this.#conductor;
    throw this.#notRunning();
  }

  /** Does nothing if it is running. After `kill` it comes back with its keys and its data. */
  readonly spawn = (): Promise<void> =>
    this.#turns.take(async () => {
      if (this.#isRunning) return;
      const conductor = (this.#conductor ??= await this.#placement.conductor());
      await conductor.startUp();
      for (const config of this.#config.instances) {
        const installed_app_id = this.#instances.get(config.id)?.app.appId;
        if (!installed_app_id) await this.#install(config);
        else if (this.#placement.isShared) await conductor.adminWs().enableApp({ installed_app_id });
      }
      this.#isSpawned = true;
      this.#log("spawned");
    });

  /** Resolves to whether it was running. On a shared conductor only its own instances stop. */
  readonly kill = (signal?: string): Promise<boolean> =>
    this.#turns.take(async () => {
      if (!this.#isRunning) return false;
      this.#isSpawned = false;
      if (this.#placement.isShared) {
        for (const { app } of this.#instances.values())
          await this.conductor.adminWs().disableApp({ installed_app_id: app.appId });
      } else await (signal === "SIGKILL" ? this.conductor.crash() : this.conductor.shutDown());
      this.#log("killed");
      return true;
    });

  /** Calls a function of one instance. It rejects if the player is not running, or if the instance is unknown. */
  readonly call = async <Value = CallResult["Ok"]>(
    instanceId: string,
    zome: string,
    fn: string,
    args?: unknown,
  ): Promise<CallResult<Value>> => {
    if (![instanceId, zome, fn].every((name) => typeof name === "string"))
      throw new TypeError("player.call takes (instanceId, zome, fn, args), of which the first three are text.");
    const result = await callForResult(this.instance(instanceId).app.cells[0], zome, fn, args);
    this.#log(`${instanceId}/${zome}/${fn} gave`, result);
    return result;
  };

  /** One of its instances, by id. */
  readonly instance = (id: string): Instance => {
    const instance = this.instances().find((candidate) => candidate.id === id);
    if (instance) return instance;
    const known = [...this.#instances.keys()].join(", ");
    throw new Error(`instance identifier invalid: ${this.name} has no instance ${inspect(id)}, only: ${known}.`);
  };

  /** Another name for `instance`. */
  readonly info = this.instance;

  /** Its instances, or those that the predicate accepts. */
  readonly instances = (predicate: (instance: Instance, index: number) => unknown = () => true): Instance[] => {
    if (!this.#isRunning) throw this.#notRunning();
    return [...this.#instances.values()].filter(predicate);
  };

  /** Is refused, with what to use instead. */
  admin(): never {
    throw new Error("That Admin API is gone from Holochain. Today's is at player.conductor.adminWs().");
  }

  /** Is refused, with what to use instead. */
  stateDump(): never {
    throw new Error("That state dump is gone from Holochain. Use player.instance(id).app.chain() or .ops().");
  }

  get #isRunning(): boolean {
    return this.#isSpawned && this.conductor.isRunning;
  }

  async #install({ id, agent = { id }, dna: { file, uuid, properties } }: InstanceConfig): Promise<void> {
    const source = typeof file === "string" || file instanceof URL ? { path: file } : file;
    const [app] = await this.conductor.installAgentsHapps({
      agentsDnas: [{ dnas: [source], agentPubKey: this.#agents.get(agent.id) }],
      uid: uuid ? `${uuid} ${this.#placement.networkSeed}` : this.#placement.networkSeed,
      properties,
    });
    const [dnaAddress, agentAddress] = app.cells[0].cell_id;
    this.#agents.set(agent.id, agentAddress);
    const call: Instance["call"] = (zome, fn, args) => this.call(id, zome, fn, args);
    this.#instances.set(id, { id, agentAddress, dnaAddress, call, app });
  }

  #notRunning(): Error {
    return new Error(`For ${this.name}, no conductor is running. Call its spawn(), or pass true to s.players.`);
  }

  #log(text: string, ...values: unknown[]): void {
    if (!this.#config.isVerbose) return;
    const shown = values.map((value) => inspect(value, { maxArrayLength: 8, breakLength: Infinity, compact: true }));
    console.error(printable([`${this.name}:`, text, ...shown].join(" ")));
  }
}
