import { uiAgentOf, type PlayerApp } from "../../scenario/index.js";
import { printable } from "../../trace/index.js";
import { UiHost, type Listening, type UiSource } from "../../ui/index.js";
import { openGateway } from "./gateway.js";
import type { LiveNetwork } from "./live-network.js";
import { cannotListen, type Door } from "./loopback-server.js";
import { instancesOf, type Instance } from "./methods.js";

/** What a UI needs in order to act as one player. */
export interface Seat {
  name: string;
  appId: string;
  /** Where the UI runs as this player, if one was given. */
  uiUrl?: string;
  adminPort: number;
  appPort: number;
  /** In base64. It can be used any number of times, until the conductor stops. */
  token: string;
  instances: Instance[];
}

export interface SeatPlan {
  door: Door & { uiPorts: Map<number, string> };
  firstPort: number | undefined;
  ui: UiSource | undefined;
  /** The origin of the network's page, which shows the UIs in frames. */
  pageOrigin: string;
  /** Every server is added as it opens, to be closed even if a later one fails. */
  servers: Listening[];
}

/** From `firstPort` on, each player has an admin and an app port. The UIs' ports follow the last of those. */
export async function openSeats(network: LiveNetwork, plan: SeatPlan): Promise<Seat[]> {
  const { door, firstPort, ui, pageOrigin, servers } = plan;
  const portAt = (offset: number): number => (firstPort ? firstPort + offset : 0);
  const seats: Seat[] = [];
  for (const [index, player] of network.players.entries()) {
    const { name, appId, conductor } = player;
    const admin = await openGateway({ ...door, owner: name, port: portAt(2 * index) }, conductor, "admin");
    servers.push(admin);
    const app = await openGateway({ ...door, owner: name, port: portAt(2 * index + 1) }, conductor, "app");
    servers.push(app);
    if (ui) {
      const port = portAt(2 * network.players.length + index);
      const starting = UiHost.start(uiAgentOf(player), ui, { port, framedBy: pageOrigin });
      const host = await starting.catch((error) => cannotListen(port, error));
      servers.push(host);
      door.uiPorts.set(host.port, name);
      network.uiHosts.set(name, host);
    }
    const [uiUrl, token] = [network.uiHosts.get(name)?.url, await lastingToken(player)];
    seats.push({ name, appId, uiUrl, adminPort: admin.port, appPort: app.port, token, instances: instancesOf(player) });
  }
  return seats;
}

export function seatText({ name, appId, uiUrl, adminPort, appPort, token, instances }: Seat): string {
  const lines = [
    name,
    ...(uiUrl ? [`  UI     ${uiUrl}`] : []),
    `  agent  ${instances[0]?.agent ?? "(no cell)"}`,
    `  admin  ws://127.0.0.1:${adminPort}`,
    `  app    ws://127.0.0.1:${appPort}  (app id ${appId})`,
    `  token  ${token}`,
  ];
  return lines.map(printable).join("\n");
}

async function lastingToken({ appId, conductor }: PlayerApp): Promise<string> {
  const { token } = await conductor
    .adminWs()
    .issueAppAuthenticationToken({ installed_app_id: appId, single_use: false, expiry_seconds: 0 });
  conductor.backend.log?.addSecret(Uint8Array.from(token));
  return Buffer.from(token).toString("base64");
}
