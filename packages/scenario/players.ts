import type { AgentPubKey, AppInfo, SignalCb } from "@holochain/client";
import { hashFromBytes } from "../protocol/index.js";
import { enableAndGetAgentApp } from "./cells.js";
import type { Conductor } from "./conductor.js";
import { playerFaults } from "./faults/index.js";
import { Signals } from "./signals.js";
import type { AppWithOptions, Player, PlayerApp } from "./types.js";

export function playerOf(conductor: Conductor, agentPubKey: AgentPubKey): Player {
  const basics = { name: conductor.name, host: conductor.host, agentPubKey, conductor };
  conductor.backend.log?.record(conductor.name, {
    type: "player",
    name: conductor.name,
    agent: hashFromBytes<"agent">(agentPubKey, "agent"),
  });
  return { ...basics, ...playerFaults(basics) };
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
  const appWs = await conductor.connectPlayer(appInfo.installed_app_id);
  const signals = new Signals(conductor, appWs);
  if (signalHandler) appWs.on("signal", signalHandler);
  return { ...player, ...(await enableAndGetAgentApp(conductor.adminWs(), appWs, appInfo)), appWs, signals };
}
