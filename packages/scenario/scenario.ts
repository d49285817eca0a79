import type { ChildProcessWithoutNullStreams } from "node:child_process";
import { Simulation, type Backend } from "../backends/index.js";
import type { Chance, ChanceAnswer } from "../conductor/index.js";
import { checkScriptsRun } from "../library/index.js";
import type { AppWithOptions, ConductorOptions } from "./conductors/app-options.js";
import { sourceOf } from "./conductors/bundle-source.js";
import { Conductor } from "./conductors/conductor.js";
import type { NetworkConfig } from "./conductors/network-config.js";
import { localServicesAt, worldForServices } from "./conductors/services.js";
import { addAllAgentsToAllConductors } from "./conductors/standalone.js";
import { churn, type ChurnOptions, type Outage } from "./faults/churn.js";
import { Network } from "./faults/network.js";
import type { Party } from "./faults/parties.js";
import { rig, type RigOptions } from "./faults/rig.js";
import { repeat, type OneOrMore } from "./input/checks.js";
import type { PlainPlayer } from "./players/basics.js";
import { installPlayer, playerOf, type Player, type PlayerApp } from "./players/players.js";
import type { Condition } from "./script/conditions.js";
import type { CueOptions } from "./script/cues.js";
import { mapParallel } from "./script/order.js";
import { checkEnding } from "./sync/settle.js";
import { eventually, type EventuallyOptions } from "./waits/eventually.js";
import { ScenarioClock } from "./world/clock.js";
import { eventsOf, type ScenarioEvent } from "./world/events.js";
import type { Fault } from "./world/fault-ledger.js";
import type { ScenarioOptions } from "./world/options.js";
import { World, type Ending } from "./world/world.js";

/** One network of conductors, from its first player to its clean-up. */
export class Scenario {
  /** Every conductor that it has made. */
  conductors: Conductor[] = [];
  /** Given to every app that is added without one, which keeps scenarios apart. */
  networkSeed: string;
  /** With true, conductors do not find each other until `shareAllAgents`. */
  disableLocalServices: boolean | undefined;
  /** Stands in for Tryorama's local server. It is set while the scenario has conductors, as are the two URLs. */
  serviceProcess: ChildProcessWithoutNullStreams | undefined;
  /** The URL by which its conductors find each other. */
  bootstrapServerUrl: URL | undefined;
  /** The URL by which its conductors reach each other. */
  signalingServerUrl: URL | undefined;
  /** Unused, as in Tryorama. */
  noDpki = false;
  /** Unused, as in Tryorama. */
  dpkiNetworkSeed: string;
  /** Holds, loses and delays messages, and splits the network. */
  readonly network: Network = new Network(this);
  /** The scenario's time, which is virtual in the simulation. */
  readonly clock: ScenarioClock = new ScenarioClock(this);
  /** @internal For the conductors added from now on. Suites set it, although it is private in Tryorama. */
  timeout: number | undefined;
  /** @internal */
  world: World;
  /** @internal */
  hasBody = false;
  readonly #options: ScenarioOptions | undefined;
  #isEnding = false;

  /** Makes a scenario by hand, which you must `cleanUp` yourself. `runScenario` does both. */
  constructor(options?: ScenarioOptions) {
    this.#options = options;
    this.world = new World(options, this);
    this.timeout = options?.timeout;
    this.networkSeed = this.world.newId();
    this.dpkiNetworkSeed = this.world.newId();
    this.disableLocalServices = options?.disableLocalServices ?? false;
  }

  /** @internal */
  get backend(): Backend {
    return this.world.backend;
  }

  /** The `seed` option, or the one that was drawn if none was given. */
  get seed(): number {
    return this.world.seed;
  }

  /** The names of the hosts in the option `hosts`, in their order. */
  get hosts(): readonly string[] {
    return this.backend.hosts ?? [];
  }

  async addConductor(config: NetworkConfig = {}, label?: string, host?: string): Promise<Conductor> {
    this.ensureLocalServices();
    const { timeout, bootstrapServerUrl, signalingServerUrl = this.world.url } = this;
    // Tryorama lets the config override any of a conductor's options.
    const options: ConductorOptions = { label, host, timeout, bootstrapServerUrl, ...config };
    const conductor = new Conductor(this.world, signalingServerUrl, options);
    conductor.setNetworkConfig(config);
    this.conductors.push(conductor);
    if (options.startup !== false) await conductor.startUp();
    return conductor;
  }

  /** Adds players that each have a conductor and a key, and no app. */
  async addPlayers(amount: number, networkConfig?: NetworkConfig): Promise<Player[]> {
    return mapParallel(repeat(networkConfig, amount), async (config) => {
      const conductor = await this.addConductor(config);
      return playerOf(conductor, await conductor.adminWs().generateAgentPubKey());
    });
  }

  async addPlayerWithApp(app: AppWithOptions): Promise<PlayerApp> {
    const [player] = await this.addPlayersWithApps([app]);
    return player;
  }

  /** Adds that many players, each with a conductor of its own and this app. */
  async addPlayersWithSameApp(app: AppWithOptions, amount: number): Promise<PlayerApp[]> {
    return this.addPlayersWithApps(repeat(app, amount));
  }

  /** One player for each app. Their conductors start in parallel. */
  async addPlayersWithApps(apps: AppWithOptions[]): Promise<PlayerApp[]> {
    if (!Array.isArray(apps)) throw new TypeError("addPlayersWithApps takes an array with one app for each player.");
    const sources = apps.map(sourceOf);
    for (const source of sources) checkScriptsRun(source, this.backend.name);
    const conductors = mapParallel(apps, ({ options, label, host }) =>
      this.addConductor(options?.networkConfig, label, host),
    );
    this.backend.prepare?.(sources);
    const seeded = apps.map((app) => ({
      ...app,
      options: { ...app.options, networkSeed: app.options?.networkSeed ?? this.networkSeed },
    }));
    return this.#installEach(await conductors, seeded);
  }

  /** Installs one app for each of the players that `addPlayers` made. */
  async installAppsForPlayers(apps: AppWithOptions[], players: PlainPlayer[]): Promise<PlayerApp[]> {
    if (apps.some(({ options }) => options?.agentPubKey)) {
      throw new Error("Agent pub key in app options must not be set: each app is installed with its player's key.");
    }
    if (apps.length !== players.length) {
      throw new Error(
        `The number of AppsWithOptions must match the number of Players, but they are ${apps.length} and ${players.length}.`,
      );
    }
    return this.#installEach(
      players.map(({ conductor }) => conductor),
      apps.map((app, index) => ({ ...app, options: { ...app.options, agentPubKey: players[index].agentPubKey } })),
    );
  }

  /** Installs the same app for all of the players that `addPlayers` made. */
  async installSameAppForPlayers(app: AppWithOptions, players: PlainPlayer[]): Promise<PlayerApp[]> {
    return this.installAppsForPlayers(repeat(app, players.length), players);
  }

  /** Installs and enables an app on a conductor that exists. */
  installPlayerApp(conductor: Conductor, app: AppWithOptions): Promise<PlayerApp> {
    return installPlayer(conductor, app);
  }

  /** Needed only with `disableLocalServices`, or on the `holochain` backend: otherwise players know each other at once. */
  shareAllAgents(): Promise<void> {
    return addAllAgentsToAllConductors(this.conductors);
  }

  /** Finds a conductor by its player's name. */
  conductor(name: string): Conductor {
    const found = this.conductors.find((conductor) => conductor.name === name);
    if (found) return found;
    const names = this.conductors.map((conductor) => conductor.name);
    throw new Error(`There is no conductor "${name}". The scenario has: ${names.join(", ")}.`);
  }

  /** Runs the action just before a call or a wait of the test: "alice send_message", "bob signal", "dhtSync #2". */
  before(moment: string, action: () => unknown, options?: CueOptions): void {
    this.openWorld().cues.add("before", moment, action, options);
  }

  /** Runs the action when that call or wait has ended, before the test hears of it. */
  after(moment: string, action: () => unknown, options?: CueOptions): void {
    this.openWorld().cues.add("after", moment, action, options);
  }

  /** Checked after every step of a simulation. It fails by throwing or by returning false. */
  invariant(name: string, check: Condition): void {
    this.openWorld().conditions.invariant(name, check);
  }

  /** Checked at the scenario's end or `cleanUp`, once every fault is over and all players are in sync. */
  afterHealing(name: string, check: Condition): void {
    this.openWorld().conditions.afterHealing(name, check);
  }

  /** Tries until the check gives something other than false, null or undefined, and returns that. Errors count as not yet. */
  eventually<Value>(
    check: () => Value | Promise<Value>,
    options?: EventuallyOptions,
  ): Promise<Exclude<Value, false | null | undefined>> {
    return eventually(this.openWorld().backend, check, options);
  }

  /** Everything that has happened so far, each event after its causes. Needs the option `events` or `trace`. */
  events(): Promise<ScenarioEvent[]> {
    return eventsOf(this.backend);
  }

  /** Has each player leave and come back, at times drawn from the seed. Resolves to the outages once all are back. */
  churn(players: OneOrMore<Party>, options: ChurnOptions): Promise<Outage[]> {
    return churn(this.world, players, options);
  }

  /** Decides something that Holochain leaves to chance, such as the order of a record's updates. Needs the simulation. */
  rig<Name extends Chance>(chance: Name, answer: ChanceAnswer<Name>, options?: RigOptions): Fault {
    return rig(this.openWorld(), chance, answer, options);
  }

  /** Stops every conductor, and keeps its state. */
  async shutDown(): Promise<void> {
    await mapParallel(this.conductors, (conductor) => conductor.shutDown());
    this.world.isDisposable = true;
  }

  /**
   * Stops every conductor, and deletes its state. It first checks the cues and `afterHealing` conditions, which end
   * here, as faults and invariants do. A player added afterwards starts a new network.
   */
  async cleanUp(): Promise<void> {
    await checkEnding(this.world, this.conductors).finally(() => this.end("cleanUp"));
  }

  /** @internal */
  openWorld(): World {
    const { ending } = this.world;
    if (ending === undefined || ending === "runScenario" || this.#isEnding) return this.world;
    if (ending === "cleanAllConductors") this.#forgetConductors();
    const earlier = this.backend;
    this.world = new World(this.#options, this);
    if (earlier instanceof Simulation && this.backend instanceof Simulation) this.backend.takeOverFrom(earlier);
    return this.world;
  }

  /** @internal Private in Tryorama, where suites call it to get the URLs before the first player. */
  ensureLocalServices(): void {
    const world = this.openWorld();
    if (!this.serviceProcess) {
      const { servicesProcess, ...urls } = localServicesAt(world.url);
      Object.assign(this, urls, { serviceProcess: servicesProcess });
    }
    this.world = worldForServices(world, this.signalingServerUrl ?? world.url, this.#options);
  }

  /** @internal */
  async end(ending: Ending, keepFiles = false): Promise<void> {
    const { world } = this;
    this.#isEnding = true;
    try {
      await world.tracing.ended();
    } finally {
      world.beginClosing(ending);
      await this.shutDown().finally(() => world.close(ending, keepFiles));
      this.#isEnding = false;
    }
    if (!keepFiles) this.#forgetConductors();
  }

  #forgetConductors(): void {
    this.conductors = [];
    this.serviceProcess = this.bootstrapServerUrl = this.signalingServerUrl = undefined;
  }

  #installEach(conductors: Conductor[], apps: AppWithOptions[]): Promise<PlayerApp[]> {
    return this.world.joinEach(apps, (app, index) => this.installPlayerApp(conductors[index], app));
  }
}
