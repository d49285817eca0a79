import type { AdminWebsocket, WsClient } from "@holochain/client";
import type { Connections } from "./connections.js";

interface Transformer {
  input(request: unknown): unknown;
  output(response: unknown): unknown;
}

/** The client's `AdminWebsocket`, with the backend's clock and random source in place of the system's. */
export async function connectAdmin(connections: Connections, port: number): Promise<AdminWebsocket> {
  const { client, backend, credentials, timeoutMs } = connections;
  const wsClient = await connections.open(port);

  // Its constructor builds every method from `_requester`.
  class TimedAdminWebsocket extends (client.AdminWebsocket as unknown as new (
    client: WsClient,
    timeoutMs: number,
  ) => object) {
    _requester(type: string, transformer?: Transformer) {
      return async (request: unknown, limitMs?: number): Promise<unknown> => {
        const response = await connections.request(
          wsClient,
          type,
          transformer ? await transformer.input(request) : request,
          limitMs,
        );
        return transformer ? transformer.output(response) : response;
      };
    }
  }
  const admin = new TimedAdminWebsocket(wsClient, timeoutMs) as unknown as AdminWebsocket;

  admin.grantSigningKey = async (cell_id, functions, signingKey) => {
    const secret = backend.randomBytes(64);
    const access = { type: "assigned" as const, value: { secret, assignees: [signingKey] } };
    await admin.grantZomeCallCapability({ cell_id, cap_grant: { tag: "zome-call-signing-key", functions, access } });
    return secret;
  };
  admin.authorizeSigningCredentials = (cell, functions) =>
    credentials.create(cell, (signingKey) => admin.grantSigningKey(cell, functions ?? { type: "all" }, signingKey));
  return admin;
}
