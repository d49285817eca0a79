import type { Conductor } from "../conductor.js";
import { ScriptedScenario } from "../script/scripted.js";
import type { AppWithOptions } from "../types.js";
import { appOfDnas, happOptionsOf } from "./dna-app.js";
import type { AgentDnas, AgentHapp, HappBundleOptions, HappSignalHandler } from "./types.js";

export interface HappBundle {
  appBundleSource: AppWithOptions["appBundleSource"];
  options?: HappBundleOptions;
}

/** The part of a `Scenario` that has Tryorama 0.5's names. */
export abstract class HappScenario extends ScriptedScenario {
  abstract networkSeed: string;
  abstract addConductor(): Promise<Conductor>;

  get uid(): string {
    return this.networkSeed;
  }

  async addPlayerWithHapp(dnas: AgentDnas, signalHandler?: HappSignalHandler): Promise<AgentHapp> {
    const [player] = await this.addPlayersWithHapps([{ signalHandler, ...happOptionsOf(dnas) }]);
    return player;
  }

  /** One player, with a conductor of its own, for each list of DNAs. */
  async addPlayersWithHapps(agents: readonly AgentDnas[]): Promise<AgentHapp[]> {
    if (!Array.isArray(agents))
      throw new TypeError("addPlayersWithHapps takes an array with one list of DNAs for each player.");
    const options = agents.map(happOptionsOf);
    const apps = options.map((one) => appOfDnas({ ...one, uid: one.uid ?? this.uid }, this.backend.name));
    return this.#addEach(apps, (conductor, app, index) => conductor.installHapp(app, options[index].signalHandler));
  }

  async addPlayerWithHappBundle(
    appBundleSource: HappBundle["appBundleSource"],
    options?: HappBundleOptions,
  ): Promise<AgentHapp> {
    const [player] = await this.addPlayersWithHappBundles([{ appBundleSource, options }]);
    return player;
  }

  async addPlayersWithHappBundles(bundles: readonly HappBundle[]): Promise<AgentHapp[]> {
    if (!Array.isArray(bundles))
      throw new TypeError("addPlayersWithHappBundles takes an array with one { appBundleSource } for each player.");
    return this.#addEach<HappBundle>(bundles, (conductor, { appBundleSource, options }) =>
      conductor.installHappBundle(appBundleSource, { ...options, uid: options?.uid ?? this.uid }),
    );
  }

  /** The conductors start together, but join in turn: real ones that join at the same moment may fail to connect. */
  async #addEach<App>(
    apps: readonly App[],
    install: (conductor: Conductor, app: App, index: number) => Promise<AgentHapp>,
  ): Promise<AgentHapp[]> {
    const starting = apps.map(() => this.addConductor());
    await Promise.allSettled(starting);
    const players: AgentHapp[] = [];
    for (const [index, app] of apps.entries()) players.push(await install(await starting[index], app, index));
    return players;
  }
}
