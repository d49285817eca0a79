import type { AgentPubKey, AppInfo, AppWebsocket, SignalCb } from "@holochain/client";
import type { NodeLoad } from "../../conductor/index.js";
import { hashFromBytes } from "../../protocol/index.js";
import type { AppWithOptions } from "../conductors/app-options.js";
import type { Conductor } from "../conductors/conductor.js";
import type { AnyHash } from "../input/checks.js";
import { uiOpenerFor, type UiPage } from "../pages/open-ui.js";
import type { PlayerBasics } from "./basics.js";
import { agentAppOf, enableAndGetAgentApp, type AgentApp } from "./cells.js";
import { Dishonest } from "./dishonest.js";
import {
  chainOf,
  opsOf,
  opsOfAction,
  warrantsOf,
  type ChainItem,
  type OpState,
  type WarrantView,
} from "./inspection.js";
import { Signals } from "./signals.js";
import { waitForHash } from "./wait-for-hash.js";
import { cellOf, type WhichCell } from "./which-cell.js";

/** An agent and the conductor that it runs on. */
export interface Player extends PlayerBasics, PlayerFaults {}

/** A player with an app installed and running. */
export interface PlayerApp extends Player, AgentApp {
  /** The client's own socket to the app. Its calls are signed for you, and it works again after a restart. */
  appWs: AppWebsocket;
  /** Every app signal since the app was installed. */
  signals: Signals;
  /**
   * Loads the app's UI in a browser's page as a launcher would, so that its calls are this player's. `ui` is the built
   * folder, its zip, a `.webhapp` or a dev server's URL. Resolves to the page's URL, which lasts until the scenario ends.
   */
  openUi(page: UiPage, ui: string | URL): Promise<string>;
}

/** What a player has beyond Tryorama's: ways to look into its conductor, and to cheat. */
export interface PlayerFaults {
  /** Waits until its conductor has integrated a valid record, by action or entry hash, or an op. */
  waitFor(hash: AnyHash, options?: { cell?: WhichCell; timeoutMs?: number }): Promise<void>;
  /** Its source chain, oldest first. */
  chain(cell?: WhichCell): Promise<ChainItem[]>;
  /** Every op that its conductor has, and why any is still in limbo or was rejected. */
  ops(cell?: WhichCell): Promise<OpState[]>;
  /** The ops of one action that its conductor has. The hash may be bytes, as a zome call gives it, or text. */
  opsOf(action: AnyHash, cell?: WhichCell): Promise<OpState[]>;
  /** The warrants that its conductor holds. */
  warrants(cell?: WhichCell): Promise<WarrantView[]>;
  /** How much of a DNA's work falls to its conductor, counting messages since it last started. */
  load(cell?: WhichCell): Promise<NodeLoad>;
  /** Lets the player cheat. */
  dishonest: Dishonest;
}

export function playerOf(conductor: Conductor, agentPubKey: AgentPubKey): Player {
  const player = { name: conductor.name, host: conductor.host, agentPubKey, conductor };
  conductor.backend.log?.record(conductor.name, {
    type: "player",
    name: conductor.name,
    agent: hashFromBytes<"agent">(agentPubKey, "agent"),
  });
  return {
    ...player,
    waitFor: (hash, options) => waitForHash(player, hash, options),
    chain: (cell) => chainOf(player, cell),
    ops: (cell) => opsOf(player, cell),
    opsOf: (action, cell) => opsOfAction(player, action, cell),
    warrants: (cell) => warrantsOf(player, cell),
    load: async (cell) => player.conductor.node.control("inspect.load", (await cellOf(player, cell)).dna),
    dishonest: new Dishonest(player),
  };
}

export async function installPlayer(conductor: Conductor, app: AppWithOptions): Promise<PlayerApp> {
  return connectPlayer(conductor, await conductor.installApp(app), app.options?.signalHandler);
}

/** Its signals are listened for before the app is enabled, so that none is missed. */
export async function connectPlayer(
  conductor: Conductor,
  appInfo: AppInfo,
  signalHandler?: SignalCb,
): Promise<PlayerApp> {
  const player = playerOf(conductor, appInfo.agent_pub_key);
  const appWs = await conductor.connected.connectPlayer(appInfo.installed_app_id);
  const signals = new Signals(conductor, appWs);
  if (signalHandler) appWs.on("signal", signalHandler);
  const isLeftToUi = conductor.world.leavesProofsToUi && appInfo.status.type === "awaiting_memproofs";
  const app = isLeftToUi ? agentAppOf(appWs, appInfo) : await enableAndGetAgentApp(conductor.adminWs(), appWs, appInfo);
  const withApp = { ...player, ...app };
  return { ...withApp, appWs, signals, openUi: uiOpenerFor(withApp) };
}
