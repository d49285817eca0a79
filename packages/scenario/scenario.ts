import type { ChildProcessWithoutNullStreams } from "node:child_process";
import { inspect } from "node:util";
import type { AppBundleSource } from "@holochain/client";
import { checkScriptsRun } from "../library/index.js";
import { sourceOf } from "./bundle-source.js";
import { Conductor } from "./conductor.js";
import { HappScenario } from "./happs/happ-scenario.js";
import type { HappSignalHandler } from "./happs/types.js";
import type { ScenarioOptions } from "./options.js";
import { installPlayer, playerOf } from "./players.js";
import { addAllAgentsToAllConductors, localServicesAt } from "./standalone.js";
import type {
  AppOptions,
  AppWithOptions,
  NetworkConfig,
  PlainPlayer,
  Player,
  PlayerApp,
  UntaggedBundleSource,
} from "./types.js";
import { World } from "./world.js";

/** One network of conductors, from its first player to its clean-up. */
export class Scenario extends HappScenario {
  conductors: Conductor[] = [];
  /** Given to every app that is added without one, which keeps scenarios apart. */
  networkSeed: string;
  disableLocalServices: boolean | undefined;
  /** These three are set while it has conductors. */
  serviceProcess: ChildProcessWithoutNullStreams | undefined;
  bootstrapServerUrl: URL | undefined;
  signalingServerUrl: URL | undefined;
  /** Unused, as in Tryorama. */
  noDpki = false;
  /** Unused, as in Tryorama. */
  dpkiNetworkSeed: string;
  /** @internal */
  readonly world: World;
  readonly #options: ScenarioOptions | undefined;
  #mayStartAgain = false;

  constructor(options?: ScenarioOptions) {
    const world = new World(options);
    super(world.backend);
    this.world = world;
    this.#options = options;
    this.networkSeed = world.newId();
    this.dpkiNetworkSeed = world.newId();
    this.disableLocalServices = options?.disableLocalServices ?? false;
  }

  /** The `seed` option, or the one that was drawn for want of it. */
  get seed(): number {
    return this.world.settings.backendOptions.seed;
  }

  /** The names of the hosts in the option `hosts`, in their order. */
  get hosts(): readonly string[] {
    return this.backend.hosts ?? [];
  }

  /** Tryorama 0.5 took a signal handler first. */
  async addConductor(
    config: NetworkConfig | HappSignalHandler = {},
    label?: string,
    host?: string,
  ): Promise<Conductor> {
    if (this.#mayStartAgain) {
      this.#mayStartAgain = false;
      Object.assign(this, new Scenario(this.#options), { networkSeed: this.networkSeed });
    }
    if (!this.serviceProcess) {
      const { servicesProcess, ...urls } = localServicesAt(this.world.url);
      Object.assign(this, urls, { serviceProcess: servicesProcess });
    }
    const conductor = new Conductor(this.world, { label, host, bootstrapServerUrl: this.bootstrapServerUrl });
    if (typeof config === "function") void conductor.connectAppInterface(config);
    else conductor.setNetworkConfig(config);
    this.conductors.push(conductor);
    await conductor.startUp();
    return conductor;
  }

  /** Each with a conductor and a key, and no app. */
  async addPlayers(amount: number, networkConfig?: NetworkConfig): Promise<Player[]> {
    return allOf(
      repeat(networkConfig, amount).map(async (config) => {
        const conductor = await this.addConductor(config);
        return playerOf(conductor, await conductor.adminWs().generateAgentPubKey());
      }),
    );
  }

  addPlayerWithApp(app: AppWithOptions): Promise<PlayerApp>;
  /** As Tryorama took it before 0.18. */
  addPlayerWithApp(appBundleSource: AppBundleSource | UntaggedBundleSource, options?: AppOptions): Promise<PlayerApp>;
  async addPlayerWithApp(
    app: AppWithOptions | AppWithOptions["appBundleSource"],
    options?: AppOptions,
  ): Promise<PlayerApp> {
    const isSource = typeof app === "object" && app !== null && ["type", "path", "bytes"].some((key) => key in app);
    const [player] = await this.addPlayersWithApps([
      (isSource ? { appBundleSource: app, options } : app) as AppWithOptions,
    ]);
    return player;
  }

  async addPlayersWithSameApp(app: AppWithOptions, amount: number): Promise<PlayerApp[]> {
    return this.addPlayersWithApps(repeat(app, amount));
  }

  /** One player for each app. Their conductors start in parallel. */
  async addPlayersWithApps(apps: AppWithOptions[]): Promise<PlayerApp[]> {
    if (!Array.isArray(apps)) throw new TypeError("addPlayersWithApps takes an array with one app for each player.");
    const sources = apps.map(sourceOf);
    for (const source of sources) checkScriptsRun(source, this.backend.name);
    const conductors = apps.map(({ options, label, host }) => this.addConductor(options?.networkConfig, label, host));
    this.backend.prepare?.(sources);
    const seeded = apps.map((app) => ({
      ...app,
      options: { ...app.options, networkSeed: app.options?.networkSeed ?? this.networkSeed },
    }));
    return this.#installEach(await allOf(conductors), seeded);
  }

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

  /** Stops every conductor, and keeps its state. */
  async shutDown(): Promise<void> {
    await allOf(this.conductors.map((conductor) => conductor.shutDown()));
    this.world.isDisposable = true;
  }

  /** Stops every conductor, and deletes its state. A player added afterwards starts a new network. */
  async cleanUp(): Promise<void> {
    await this.end(false);
    this.#mayStartAgain = true;
  }

  /** @internal */
  async end(keepFiles: boolean): Promise<void> {
    this.#mayStartAgain = false;
    try {
      await this.world.tracing.ended();
    } finally {
      this.world.beginClosing();
      await this.shutDown().finally(() => this.world.close(keepFiles));
    }
    if (keepFiles) return;
    this.conductors = [];
    this.serviceProcess = this.bootstrapServerUrl = this.signalingServerUrl = undefined;
  }

  async #installEach(conductors: Conductor[], apps: AppWithOptions[]): Promise<PlayerApp[]> {
    if (this.backend.name !== "holochain")
      return allOf(apps.map((app, index) => this.installPlayerApp(conductors[index], app)));
    // Real conductors that join a network at the same moment may fail to connect.
    const players: PlayerApp[] = [];
    for (const [index, app] of apps.entries()) players.push(await this.installPlayerApp(conductors[index], app));
    return players;
  }
}

/** Like `Promise.all`, but nothing is still under way when it rejects. */
async function allOf<Result>(work: Promise<Result>[]): Promise<Result[]> {
  await Promise.allSettled(work);
  return Promise.all(work);
}

function repeat<Item>(item: Item, amount: number): Item[] {
  if (Number.isInteger(amount) && amount >= 0) return Array.from({ length: amount }, () => item);
  throw new TypeError(`The number of players must be a whole number, but it is ${inspect(amount)}.`);
}
