import { inspect } from "node:util";
import type { AppInfo, CallZomeRequest, Signal } from "@holochain/client";
import { Conductor, installPlayer, mapSeries, type AppWithOptions } from "../../scenario/index.js";
import { addMethods } from "./add-methods.js";
import { appOfDnas, happOptionsOf } from "./dna-app.js";
import type { AgentHapp, AgentsHappsOptions, HappBundleOptions, HappSignalHandler } from "./types.js";

/** One socket to all of a conductor's hApps, as Holochain once had. */
export interface HappsSocket {
  /** Calls a function in any of those hApps' cells. */
  callZome<Result>(request: CallZomeRequest, timeoutMs?: number): Promise<Result>;
  /** Describes one of those hApps. */
  appInfo(request: { installed_app_id: string }): Promise<AppInfo | null>;
}

declare module "../../scenario/conductors/conductor.js" {
  interface Conductor {
    /** One new agent for each list of DNAs, all on this conductor. */
    installAgentsHapps(options: AgentsHappsOptions): Promise<AgentHapp[]>;
    /** As in Tryorama 0.5: installs and enables a `.happ`. */
    installHappBundle(
      appBundleSource: AppWithOptions["appBundleSource"],
      options?: HappBundleOptions,
    ): Promise<AgentHapp>;
    /** Sets the handler for the signals of all its hApps. Their sockets connect by themselves. */
    connectAppInterface(signalHandler?: HappSignalHandler): Promise<void>;
    /** Reaches the hApps that were installed by the methods above. */
    appWs(): HappsSocket;
  }
}

const installed = new WeakMap<Conductor, AgentHapp[]>();
const handlers = new WeakMap<Conductor, HappSignalHandler | undefined>();

addMethods(Conductor.prototype, {
  async installAgentsHapps(options) {
    if (!Array.isArray(options?.agentsDnas))
      throw new TypeError("installAgentsHapps takes { agentsDnas }, with one list of DNAs for each agent.");
    const agents = options.agentsDnas.map((agent) => ({ ...options, ...happOptionsOf(agent) }));
    const apps = agents.map((agent) => appOfDnas(agent, this.backend.name));
    return mapSeries(apps, (app, index) => installHapp(this, app, agents[index].signalHandler));
  },

  async installHappBundle(appBundleSource, options = {}) {
    const { agentPubKey, installedAppId, uid, membraneProofs = {} } = options;
    const rolesSettings = Object.fromEntries(
      Object.entries(membraneProofs).map(([role, membrane_proof]) => [
        role,
        { type: "provisioned" as const, value: { membrane_proof } },
      ]),
    );
    const app = { appBundleSource, options: { agentPubKey, installedAppId, networkSeed: uid, rolesSettings } };
    return installHapp(this, app, options.signalHandler);
  },

  async connectAppInterface(signalHandler) {
    handlers.set(this, checkedHandler(signalHandler));
  },

  appWs() {
    return {
      callZome: async (request, timeoutMs) => {
        const id = Buffer.concat(request.cell_id ?? []);
        const happ = installed
          .get(this)
          ?.findLast(({ cells }) => cells.some(({ cell_id }) => id.equals(Buffer.concat(cell_id))));
        if (!happ) throw new Error("No hApp of this conductor has that `cell_id`. Use the player's own appWs.");
        return happ.appWs.callZome(request, timeoutMs);
      },
      appInfo: async ({ installed_app_id }) =>
        installed
          .get(this)
          ?.findLast(({ happId }) => happId === installed_app_id)
          ?.appWs.appInfo() ?? null,
    };
  },
});

export async function installHapp(
  conductor: Conductor,
  app: AppWithOptions,
  handler?: HappSignalHandler,
): Promise<AgentHapp> {
  checkedHandler(handler);
  const signalHandler = (signal: Signal): void => {
    if (signal.type !== "app") return;
    const data = { cellId: signal.value.cell_id, payload: signal.value.payload };
    for (const each of new Set([handler, handlers.get(conductor)])) each?.({ type: "Signal", data });
  };
  const player = await installPlayer(conductor, { ...app, options: { ...app.options, signalHandler } });
  const namedCells = new Map([...player.namedCells].map(([role_id, cell]) => [role_id, { ...cell, role_id }]));
  const happ = { ...player, happId: player.appId, namedCells, cells: [...namedCells.values()] };
  installed.set(conductor, [...(installed.get(conductor) ?? []), happ]);
  return happ;
}

export function checkedHandler(handler: HappSignalHandler | undefined): HappSignalHandler | undefined {
  if (handler === undefined || handler === null || typeof handler === "function") return handler ?? undefined;
  throw new TypeError(`A signal handler must be a function, but it is ${inspect(handler, { depth: 0 })}.`);
}
