import type { PlayerApp } from "../../scenario/index.js";
import { printable } from "../../trace/index.js";
import { openGateway } from "./gateway.js";
import type { Door, LoopbackServer } from "./loopback-server.js";
import { instancesOf, type Instance } from "./methods.js";

/** What a UI needs in order to act as one player. */
export interface Seat {
  name: string;
  appId: string;
  adminPort: number;
  appPort: number;
  /** In base64. It can be used any number of times, until the conductor stops. */
  token: string;
  instances: Instance[];
}

/** Takes the door's port and the one after it, or any two. */
export async function openSeat(player: PlayerApp, door: Door, servers: LoopbackServer[]): Promise<Seat> {
  const { name, appId, conductor } = player;
  const admin = await openGateway(door, conductor, "admin");
  servers.push(admin);
  const app = await openGateway({ ...door, port: door.port && door.port + 1 }, conductor, "app");
  servers.push(app);
  const { token } = await conductor
    .adminWs()
    .issueAppAuthenticationToken({ installed_app_id: appId, single_use: false, expiry_seconds: 0 });
  conductor.backend.log?.addSecret(Uint8Array.from(token));
  return {
    name,
    appId,
    adminPort: admin.port,
    appPort: app.port,
    token: Buffer.from(token).toString("base64"),
    instances: instancesOf(player),
  };
}

export function seatText({ name, appId, adminPort, appPort, token, instances }: Seat): string {
  const lines = [
    name,
    `  agent  ${instances[0]?.agent ?? "(no cell)"}`,
    `  admin  ws://127.0.0.1:${adminPort}`,
    `  app    ws://127.0.0.1:${appPort}  (app id ${appId})`,
    `  token  ${token}`,
  ];
  return lines.map(printable).join("\n");
}
