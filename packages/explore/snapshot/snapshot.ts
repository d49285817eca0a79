import { UnsupportedError, Simulation } from "../../backends/index.js";
import {
  playScenario,
  settle,
  type AppWithOptions,
  type PlayerApp,
  type Scenario,
  type ScenarioOptions,
  connectPlayer,
} from "../../scenario/index.js";
import { readSnapshotFile, type SnapshotData, writeSnapshotFile } from "./file.js";
import { readValue, storeValue } from "./value.js";
import { boundTo } from "./zome-code.js";

/** A network at rest, from which any number of simulations can start, each by itself. */
export class Snapshot<Value = unknown> {
  readonly #data: SnapshotData;

  private constructor(data: SnapshotData) {
    this.#data = data;
  }

  /** Runs the set-up on the simulation, ends its faults, and lets all players sync. What it returns must be plain data. */
  static async take<Value>(
    prepare: (scenario: Scenario) => Promise<Value>,
    options: ScenarioOptions = {},
  ): Promise<Snapshot<Value>> {
    let data: SnapshotData | undefined;
    const body = async (scenario: Scenario): Promise<void> => {
      const value = storeValue(await prepare(scenario));
      await settle(scenario.world, scenario.conductors);
      const conductors = await Promise.all(scenario.conductors.map(describe));
      data = {
        world: (scenario.backend as Simulation).snapshot(),
        networkSeed: scenario.networkSeed,
        conductors,
        value,
      };
    };
    await playScenario(body, { ...options, backend: "simulation" });
    return new Snapshot(data as SnapshotData);
  }

  /**
   * Reads a snapshot that `save` wrote. A file holds no code, so it needs the apps again. It is refused if their zomes
   * have changed.
   */
  static async load<Value = unknown>(
    path: string | URL,
    apps: AppWithOptions | AppWithOptions[],
  ): Promise<Snapshot<Value>> {
    if (!apps)
      throw new TypeError("Snapshot.load needs the app that the snapshot was taken of: Snapshot.load(path, app).");
    return new Snapshot(await boundTo(await readSnapshotFile(path), [apps].flat(), String(path)));
  }

  /** Writes the snapshot to a file, which holds the players' private keys. */
  save(path: string | URL): Promise<void> {
    return writeSnapshotFile(path, this.#data);
  }

  /** Starts the network in a scenario that has no conductors yet. There is a player for each enabled app. */
  async fork(scenario: Scenario): Promise<{ players: PlayerApp[]; value: Value }> {
    const { backend } = scenario;
    if (!(backend instanceof Simulation))
      throw new UnsupportedError(backend.name, "start from a snapshot", "simulation");
    if (scenario.conductors.length > 0)
      throw new Error("Fork a snapshot before adding any other conductor to the scenario.");
    const { world, networkSeed, conductors, value } = this.#data;
    backend.resume(world);
    scenario.networkSeed = networkSeed;
    const players = await Promise.all(
      conductors.map(async ({ name, network, apps, credentials }) => {
        const conductor = await scenario.addConductor(network, name);
        conductor.connected.credentials?.restore(credentials);
        const installed = await conductor.adminWs().listApps({});
        const inOrder = apps.flatMap((id) => installed.filter((app) => app.installed_app_id === id));
        return Promise.all(inOrder.map((app) => connectPlayer(conductor, app)));
      }),
    );
    return { players: players.flat(), value: readValue(value) as Value };
  }
}

async function describe(conductor: Scenario["conductors"][number]): Promise<SnapshotData["conductors"][number]> {
  const apps = (await conductor.adminWs().listApps({})).filter(({ status }) => status.type === "enabled");
  return {
    name: conductor.name,
    credentials: conductor.connected.credentials?.save() ?? [],
    network: conductor.node.settings.network ?? {},
    apps: apps.sort((a, b) => a.installed_at - b.installed_at).map((app) => app.installed_app_id),
  };
}
