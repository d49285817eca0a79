import { asApp, fileInCache, readApp, wasmOf } from "../../library/index.js";
import { pack, packBundle, type AppDef, type Line, type RoleDef } from "../../protocol/index.js";
import { sourceOf, uiAgentOf, type AppWithOptions, type PlayerApp } from "../../scenario/index.js";
import type { LiveNetwork } from "./live-network.js";

/** "updated" keeps the players' keys and data. */
export type AppChange = "none" | "updated" | "reinstalled";

/** Brings a running network up to date with its bundle's file. */
export class RebuiltApp {
  /** Undefined while a change is under way, and after one has failed. */
  #installed: AppDef | undefined;
  #count = 0;

  constructor(
    private readonly network: LiveNetwork,
    private readonly app: AppWithOptions,
    private readonly line: Line | undefined,
  ) {
    this.#installed = this.#read();
  }

  /** A bundle that cannot be read changes nothing. */
  async takeUp(): Promise<AppChange> {
    const [old, built] = [this.#installed, this.#read()];
    if (old && isSame(old, built)) return "none";
    const keepsData = old && isSame(withoutCoordinatorCode(old), withoutCoordinatorCode(built));
    this.#installed = undefined;
    await Promise.all(this.network.players.map(({ conductor }) => conductor.startUp()));
    await (keepsData ? this.#updateCoordinators(built) : this.#reinstall());
    this.#installed = built;
    return keepsData ? "updated" : "reinstalled";
  }

  #read(): AppDef {
    return readApp(asApp(sourceOf(this.app)), this.line);
  }

  async #updateCoordinators({ roles }: AppDef): Promise<void> {
    for (const role of roles) {
      const source = { type: "path" as const, value: coordinatorsFile(role) };
      for (const { conductor, appWs } of this.network.players) {
        for (const { value: cell } of (await appWs.appInfo()).cell_info[role.name] ?? []) {
          if ("cell_id" in cell) await conductor.adminWs().updateCoordinators({ cell_id: cell.cell_id, source });
        }
      }
    }
  }

  /** With new keys and a new network seed, so that nothing of the old network can pass for a fork in the new one. */
  async #reinstall(): Promise<void> {
    const { network, app } = this;
    const { scenario, players } = network;
    await Promise.all(players.map(uninstall));
    const networkSeed = app.options?.networkSeed ?? `${scenario.networkSeed}-${++this.#count}`;
    const fresh = { ...app, options: { ...app.options, networkSeed } };
    network.players = await Promise.all(players.map(({ conductor }) => scenario.installPlayerApp(conductor, fresh)));
    for (const player of network.players) {
      const host = network.uiHosts.get(player.name);
      if (host) host.agent = uiAgentOf(player);
    }
  }
}

/** After a change that failed, the app may be gone already. */
async function uninstall({ conductor, appId }: PlayerApp): Promise<void> {
  const admin = conductor.adminWs();
  const isInstalled = (await admin.listApps({})).some(({ installed_app_id }) => installed_app_id === appId);
  if (isInstalled) await admin.uninstallApp({ installed_app_id: appId });
}

/** A file, since the zomes together may be too large for a request. */
function coordinatorsFile({ dna: { coordinators } }: RoleDef): string {
  const zomes = coordinators.map(({ name, dependencies }, index) => ({
    name,
    path: `${index}.wasm`,
    dependencies: dependencies.map((dependency) => ({ name: dependency })),
  }));
  const resources = Object.fromEntries(coordinators.map(({ code }, index) => [zomes[index].path, wasmOf(code.hash)]));
  return fileInCache(packBundle({ manifest: { zomes }, resources }, 0), ".coordinators");
}

function withoutCoordinatorCode(app: AppDef): unknown {
  const roles = app.roles.map(({ dna, ...role }) => ({
    ...role,
    dna: { ...dna, coordinators: dna.coordinators.map(({ name }) => name) },
  }));
  return { ...app, roles };
}

function isSame(one: unknown, other: unknown): boolean {
  return Buffer.compare(pack(one), pack(other)) === 0;
}
