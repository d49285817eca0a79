import type {
  AdminWebsocket,
  AppAuthenticationToken,
  AppInfo,
  AppWebsocket,
  CallZomeRequest,
  CallZomeRequestSigned,
  RoleNameCallZomeRequest,
  WsClient,
} from "@holochain/client";
import { decode, encode } from "@msgpack/msgpack";
import { PACKED_PAYLOAD, unpackUserValue } from "../../protocol/index.js";
import type { Connections } from "./connections.js";
import { newAppSocket, rememberToken } from "./internals.js";
import { observeCall } from "./zome-call.js";

export interface AppSocketNeeds {
  connections: Connections;
  admin(): AdminWebsocket;
}

/** The client's `AppWebsocket`, which authorizes a key for each cell on its first call. */
export async function connectApp(
  needs: AppSocketNeeds,
  token: AppAuthenticationToken,
  port: number,
): Promise<AppWebsocket> {
  const { connections } = needs;
  const wsClient = await connections.open(port);
  const appInfo = await authenticate(connections, wsClient, token);
  const input = (request: CallZomeRequest): unknown => ("signature" in request ? request : signCall(needs, request));
  const transformer = { input, output: (response: Uint8Array) => response };
  const appWs = newAppSocket(connections.client, wsClient, appInfo, transformer, connections.timeoutMs);
  const callForBytes = appWs.callZome.bind(appWs) as (request: object, timeoutMs?: number) => Promise<Uint8Array>;
  const callZome = async (request: object, timeoutMs?: number): Promise<never> =>
    (PACKED_PAYLOAD in Object(request) ? unpackUserValue : decode)(await callForBytes(request, timeoutMs)) as never;
  appWs.callZome = (request, timeoutMs) =>
    observeCall(connections, appWs, request, () =>
      withLiveKey(needs, appWs, request, () => callZome(request, timeoutMs)),
    );
  return appWs;
}

/**
 * A cell can be deleted and made again by any socket or by a zome, so that is noticed only when a call is refused.
 * A refused call has not run, and can be made again with a new key.
 */
async function withLiveKey<Result>(
  { connections: { credentials }, admin }: AppSocketNeeds,
  appWs: AppWebsocket,
  request: CallZomeRequest | RoleNameCallZomeRequest,
  call: () => Promise<Result>,
): Promise<Result> {
  const { staleCount } = credentials;
  try {
    return await call();
  } catch (error) {
    if (Object(error).name !== "zome_call_unauthorized" || "signature" in request) throw error;
    const cell_id =
      "role_name" in request
        ? appWs.getCellIdFromRoleName(request.role_name, appWs.cachedAppInfo ?? (await appWs.appInfo()))
        : request.cell_id;
    const readChain = async (): Promise<unknown> =>
      (await admin().dumpFullState({ cell_id, dht_ops_cursor: undefined })).source_chain_dump;
    // If the chain cannot be read, the refusal is what the test should hear of.
    await credentials.dropIfStale(cell_id, readChain).catch(() => {});
    if (credentials.staleCount === staleCount) throw error;
    return call();
  }
}

/** The client would sleep to see whether the token is refused. Asking for the app tells that at once. */
export async function authenticate(
  connections: Connections,
  wsClient: WsClient,
  token: AppAuthenticationToken,
): Promise<AppInfo> {
  const { HolochainError } = connections.client;
  connections.backend.log?.addSecret(Uint8Array.from(token));
  wsClient.socket.send(encode({ type: "authenticate", data: encode({ token }) }));
  const appInfo = await connections.request(wsClient, "app_info", null).catch((error: Error) => {
    if (error.name !== "ClientClosedWithPendingRequests") throw error;
    throw new HolochainError(
      "InvalidTokenError",
      `could not connect to ${connections.node.id} due to an invalid app authentication token`,
    );
  });
  if (!appInfo) throw new HolochainError("AppNotFound", "The app that the token was issued for is not installed.");
  rememberToken(wsClient, token);
  return appInfo as AppInfo;
}

/** With the key that was granted on the cell, which its first call does. */
export async function signCall(
  { connections: { credentials }, admin }: AppSocketNeeds,
  request: CallZomeRequest,
): Promise<CallZomeRequestSigned> {
  const cell = request.cell_id;
  if (!Array.isArray(cell) || cell.length !== 2 || !cell.every((part) => ArrayBuffer.isView(part))) {
    throw new TypeError("`cell_id` must be a DNA hash and an agent key, as in `player.cells[0].cell_id`.");
  }
  let keys = credentials.of(cell);
  if (!keys) await credentials.authorizeOnce(cell, () => admin().authorizeSigningCredentials(cell));
  keys ??= credentials.of(cell);
  if (!keys) throw new Error("`authorizeSigningCredentials` left no credentials for the cell.");
  return credentials.sign(request, keys);
}
