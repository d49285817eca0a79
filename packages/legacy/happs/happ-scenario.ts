import type { AppBundleSource } from "@holochain/client";
import { mapParallel, mapSeries, Scenario } from "../../scenario/index.js";
import type {
  AppOptions,
  AppWithOptions,
  Conductor,
  NetworkConfig,
  PlayerApp,
  UntaggedBundleSource,
} from "../../scenario/index.js";
import { addMethods } from "./add-methods.js";
import { appOfDnas, happOptionsOf } from "./dna-app.js";
import { installHapp } from "./happ-conductor.js";
import type { AgentDnas, AgentHapp, HappBundleOptions, HappSignalHandler } from "./types.js";

/** A `.happ` for one player, as Tryorama 0.5 took it. */
export interface HappBundle {
  /** The bundle's path or bytes. */
  appBundleSource: AppWithOptions["appBundleSource"];
  /** How it is installed. */
  options?: HappBundleOptions;
}

declare module "../../scenario/scenario.js" {
  interface Scenario {
    /** Tryorama 0.5's name for `networkSeed`. */
    get uid(): string;
    /** Starts a conductor that has no app yet. As in Tryorama 0.5, the first argument may be a signal handler. */
    addConductor(config?: NetworkConfig | HappSignalHandler, label?: string, host?: string): Promise<Conductor>;
    /** Adds a player with a conductor of its own, and installs and enables the app for it. */
    addPlayerWithApp(app: AppWithOptions): Promise<PlayerApp>;
    /** The form with two arguments is that of Tryorama before 0.18. */
    // @ts-expect-error -- TypeScript compares it with the class's own method, which the one below replaces.
    addPlayerWithApp(appBundleSource: AppBundleSource | UntaggedBundleSource, options?: AppOptions): Promise<PlayerApp>;
    /** As in Tryorama 0.5: adds one player, with a conductor of its own, who runs these DNAs. */
    addPlayerWithHapp(dnas: AgentDnas, signalHandler?: HappSignalHandler): Promise<AgentHapp>;
    /** As in Tryorama 0.5: adds one player, with a conductor of its own, for each list of DNAs. */
    addPlayersWithHapps(agents: readonly AgentDnas[]): Promise<AgentHapp[]>;
    /** As in Tryorama 0.5: adds one player who runs a `.happ`. */
    addPlayerWithHappBundle(
      appBundleSource: HappBundle["appBundleSource"],
      options?: HappBundleOptions,
    ): Promise<AgentHapp>;
    /** As in Tryorama 0.5: adds one player for each `.happ`. */
    addPlayersWithHappBundles(bundles: readonly HappBundle[]): Promise<AgentHapp[]>;
  }
}

const { addConductor } = Scenario.prototype;

addMethods(Scenario.prototype, {
  get uid() {
    return this.networkSeed!;
  },

  async addConductor(config, label, host) {
    if (typeof config !== "function") return addConductor.call(this, config, label, host);
    const conductor = await addConductor.call(this, {}, label, host);
    await conductor.connectAppInterface(config);
    return conductor;
  },

  async addPlayerWithApp(app: AppWithOptions | AppWithOptions["appBundleSource"], options?: AppOptions) {
    const isSource = ["type", "path", "bytes"].some((key) => key in Object(app));
    const [player] = await this.addPlayersWithApps([
      (isSource ? { appBundleSource: app, options } : app) as AppWithOptions,
    ]);
    return player;
  },

  async addPlayerWithHapp(dnas, signalHandler) {
    const [player] = await this.addPlayersWithHapps([{ signalHandler, ...happOptionsOf(dnas) }]);
    return player;
  },

  async addPlayersWithHapps(agents) {
    if (!Array.isArray(agents))
      throw new TypeError("addPlayersWithHapps takes an array with one list of DNAs for each player.");
    const options = agents.map(happOptionsOf);
    const apps = options.map((one) => appOfDnas({ ...one, uid: one.uid ?? this.uid }, this.backend.name));
    const conductors = await mapParallel(apps, () => this.addConductor());
    return mapSeries(apps, (app, index) => installHapp(conductors[index], app, options[index].signalHandler));
  },

  async addPlayerWithHappBundle(appBundleSource, options) {
    const [player] = await this.addPlayersWithHappBundles([{ appBundleSource, options }]);
    return player;
  },

  async addPlayersWithHappBundles(bundles) {
    if (!Array.isArray(bundles))
      throw new TypeError("addPlayersWithHappBundles takes an array with one { appBundleSource } for each player.");
    const conductors = await mapParallel(bundles, () => this.addConductor());
    return mapSeries<HappBundle, AgentHapp>(bundles, ({ appBundleSource, options }, index) =>
      conductors[index].installHappBundle(appBundleSource, { ...options, uid: options?.uid ?? this.uid }),
    );
  },
});
