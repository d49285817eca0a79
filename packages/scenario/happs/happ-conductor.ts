import { inspect } from "node:util";
import type { AppInfo, CallZomeRequest, Signal } from "@holochain/client";
import type { Conductor } from "../conductor.js";
import { ConductorFaults } from "../faults/index.js";
import { installPlayer } from "../players.js";
import type { AppWithOptions } from "../types.js";
import { appOfDnas, happOptionsOf } from "./dna-app.js";
import type { AgentHapp, AgentsHappsOptions, HappBundleOptions, HappSignalHandler } from "./types.js";

/** One socket to all of a conductor's hApps, as Holochain once had. */
export interface HappsSocket {
  callZome<Result>(request: CallZomeRequest, timeoutMs?: number): Promise<Result>;
  appInfo(request: { installed_app_id: string }): Promise<AppInfo | null>;
}

/** The part of a `Conductor` that has Tryorama 0.5's names. */
export abstract class HappConductor extends ConductorFaults {
  readonly #happs: AgentHapp[] = [];
  #signalHandler: HappSignalHandler | undefined;

  /** One new agent for each list of DNAs, all on this conductor. */
  async installAgentsHapps(this: Conductor, options: AgentsHappsOptions): Promise<AgentHapp[]> {
    if (!Array.isArray(options?.agentsDnas))
      throw new TypeError("installAgentsHapps takes { agentsDnas }, with one list of DNAs for each agent.");
    const agents = options.agentsDnas.map((agent) => ({ ...options, ...happOptionsOf(agent) }));
    const apps = agents.map((agent) => appOfDnas(agent, this.backend.name));
    const happs: AgentHapp[] = [];
    for (const [index, app] of apps.entries()) happs.push(await this.installHapp(app, agents[index].signalHandler));
    return happs;
  }

  async installHappBundle(
    this: Conductor,
    appBundleSource: AppWithOptions["appBundleSource"],
    options: HappBundleOptions = {},
  ): Promise<AgentHapp> {
    const { agentPubKey, installedAppId, uid, membraneProofs = {} } = options;
    const rolesSettings = Object.fromEntries(
      Object.entries(membraneProofs).map(([role, membrane_proof]) => [
        role,
        { type: "provisioned" as const, value: { membrane_proof } },
      ]),
    );
    const app = { appBundleSource, options: { agentPubKey, installedAppId, networkSeed: uid, rolesSettings } };
    return this.installHapp(app, options.signalHandler);
  }

  /** Sets the handler for the signals of all its hApps. Their sockets connect by themselves. */
  async connectAppInterface(signalHandler?: HappSignalHandler): Promise<void> {
    this.#signalHandler = checked(signalHandler);
  }

  /** Reaches the hApps that were installed by the methods above. */
  appWs(): HappsSocket {
    return {
      callZome: async (request, timeoutMs) => {
        const id = Buffer.concat(request.cell_id ?? []);
        const happ = this.#happs.find(({ cells }) => cells.some(({ cell_id }) => id.equals(Buffer.concat(cell_id))));
        if (!happ) throw new Error("No hApp of this conductor has that `cell_id`. Use the player's own appWs.");
        return happ.appWs.callZome(request, timeoutMs);
      },
      appInfo: async ({ installed_app_id }) =>
        this.#happs.find(({ happId }) => happId === installed_app_id)?.appWs.appInfo() ?? null,
    };
  }

  /** @internal */
  async installHapp(this: Conductor, app: AppWithOptions, handler?: HappSignalHandler): Promise<AgentHapp> {
    checked(handler);
    const signalHandler = (signal: Signal): void => {
      if (signal.type !== "app") return;
      const data = { cellId: signal.value.cell_id, payload: signal.value.payload };
      for (const each of new Set([handler, (this as HappConductor).#signalHandler])) each?.({ type: "Signal", data });
    };
    const player = await installPlayer(this, { ...app, options: { ...app.options, signalHandler } });
    const namedCells = new Map([...player.namedCells].map(([role_id, cell]) => [role_id, { ...cell, role_id }]));
    const happ = { ...player, happId: player.appId, namedCells, cells: [...namedCells.values()] };
    (this as HappConductor).#happs.push(happ);
    return happ;
  }
}

function checked(handler: HappSignalHandler | undefined): HappSignalHandler | undefined {
  if (handler === undefined || handler === null || typeof handler === "function") return handler ?? undefined;
  throw new TypeError(`A signal handler must be a function, but it is ${inspect(handler, { depth: 0 })}.`);
}
