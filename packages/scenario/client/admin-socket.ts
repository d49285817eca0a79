import type { AdminWebsocket } from "@holochain/client";
import type { Connections } from "./connections.js";
import { newAdminSocket } from "./internals.js";

/** The client's `AdminWebsocket`, with the backend's clock and random source in place of the system's. */
export async function connectAdmin(connections: Connections, port: number): Promise<AdminWebsocket> {
  const admin = newAdminSocket(connections.client, await connections.open(port), connections.timeoutMs);
  connections.useSeededKeys(admin);
  return admin;
}
