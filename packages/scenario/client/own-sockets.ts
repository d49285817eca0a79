import type { AdminWebsocket, WsClient, WsClientOptions } from "@holochain/client";
import { simulatedNodeAt, type Node } from "../../backends/index.js";
import type { ClientModule } from "./internals.js";

/** What a conductor does for a socket that the test connects to it by URL. */
export interface Doorway {
  openForTest(url: URL, options: WsClientOptions | undefined): Promise<WsClient>;
  useSeededKeys(admin: AdminWebsocket): void;
}

export const doorways = new WeakMap<Node, Doorway>();

/** Lets `AdminWebsocket.connect` and `AppWebsocket.connect` reach a simulated conductor, whose ports are not really open. */
export function connectToSimulatedPorts({ WsClient, AdminWebsocket }: ClientModule): void {
  const [connect, connectAdmin] = [WsClient.connect.bind(WsClient), AdminWebsocket.connect.bind(AdminWebsocket)];
  WsClient.connect = (url, options) => doorwayAt(url)?.openForTest(new URL(url), options) ?? connect(url, options);
  AdminWebsocket.connect = async (options) => {
    const admin = await connectAdmin(options);
    doorwayAt(admin.client.url)?.useSeededKeys(admin);
    return admin;
  };
}

/** The client also takes a URL as text. */
function doorwayAt(url: URL | string | undefined): Doorway | undefined {
  if (!URL.canParse(String(url))) return undefined;
  const { protocol, hostname, port } = new URL(String(url));
  const node = protocol === "ws:" ? simulatedNodeAt(hostname, Number(port)) : undefined;
  return node && doorways.get(node);
}
