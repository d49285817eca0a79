// All that Fermata assumes of @holochain/client beyond its public types. No other file touches a private member.
import type * as Client from "@holochain/client";
import type { AdminWebsocket, AppAuthenticationToken, AppInfo, AppWebsocket, WsClient } from "@holochain/client";
import type { ClientSocket } from "../../backends/index.js";

export type ClientModule = typeof Client;

/** Takes over from the client what it would do by the system's clock and network. */
export interface Carrier {
  /** Resolves to the response's value. */
  request(type: string, value: unknown, timeoutMs: number): Promise<unknown>;
  /** A new socket, for a client whose own has closed. */
  reconnect(url: URL): Promise<ClientSocket>;
}

interface Transformer {
  input(request: never): unknown;
  output(response: never): unknown;
}

type Requester = (request: unknown, timeoutMs?: number) => Promise<unknown>;

interface PrivateWsClient {
  socket: ClientSocket;
  url: URL;
  authenticationToken?: AppAuthenticationToken;
  registerMessageListener(socket: ClientSocket): void;
  registerCloseListener(socket: ClientSocket): void;
  reconnectWebsocket(url: URL, token: AppAuthenticationToken): Promise<void>;
}

interface PrivateClasses {
  AdminWebsocket: {
    new (wsClient: WsClient, timeoutMs: number): AdminWebsocket;
    prototype: { _requester(this: AdminWebsocket, type: string, transformer?: Transformer): Requester };
  };
  AppWebsocket: {
    new (wsClient: WsClient, appInfo: AppInfo, callZome: Transformer | undefined, timeoutMs: number): AppWebsocket;
    requester(wsClient: WsClient, type: string, timeoutMs: number, transformer?: Transformer): Requester;
  };
}

const NEEDED_FUNCTIONS = [
  ...["HolochainError", "getSigningCredentials", "setSigningCredentials", "WsClient.connect", "AdminWebsocket.connect"],
  ...["registerMessageListener", "registerCloseListener", "reconnectWebsocket"].map(
    (name) => `WsClient.prototype.${name}`,
  ),
  ...["AdminWebsocket.prototype._requester", "AppWebsocket.requester"],
];

const carriers = new WeakMap<WsClient, Carrier>();

/** Checks the assumptions, and routes the requests of carried sockets. The client's other sockets work as before. */
export function takeOver(client: ClientModule): void {
  for (const path of NEEDED_FUNCTIONS) {
    const found = path.split(".").reduce<unknown>((owner, name) => Reflect.get(Object(owner), name), client);
    assume(typeof found === "function", `has the function ${path}`);
  }
  const { AdminWebsocket, AppWebsocket } = client as unknown as PrivateClasses;
  const routedTypes = new Set<string>();
  // Each constructor builds its socket's methods from one of these two. An admin socket has no `client` yet by then.
  const { _requester: adminRequester } = AdminWebsocket.prototype;
  AdminWebsocket.prototype._requester = function (type, transformer) {
    routedTypes.add(type);
    const usual = adminRequester.call(this, type, transformer);
    return (request, limitMs) =>
      carry(this.client, type, request, limitMs || this.defaultTimeout, transformer) ?? usual(request, limitMs);
  };
  const { requester: appRequester } = AppWebsocket;
  AppWebsocket.requester = (wsClient, type, defaultMs, transformer) => {
    routedTypes.add(type);
    const usual = appRequester(wsClient, type, defaultMs, transformer);
    return (request, limitMs) =>
      carry(wsClient, type, request, limitMs || defaultMs, transformer) ?? usual(request, limitMs);
  };

  const unconnected = { url: "ws://fermata.invalid", addEventListener() {} } as unknown as ClientSocket;
  const sample = newWsClient(client, unconnected, undefined, {} as Carrier);
  assume("authenticationToken" in sample, "keeps a socket's token in WsClient.authenticationToken");
  newAdminSocket(client, sample, 0);
  assume(routedTypes.has("install_app"), "builds AdminWebsocket's methods with _requester");
  newAppSocket(client, sample, {} as AppInfo, undefined, 0);
  assume(routedTypes.has("call_zome"), "builds AppWebsocket's methods with AppWebsocket.requester");
}

export function newWsClient(
  client: ClientModule,
  socket: ClientSocket,
  options: Client.WsClientOptions | undefined,
  carrier: Carrier,
): WsClient {
  const wsClient = new client.WsClient(socket as never, new URL(socket.url), options);
  carriers.set(wsClient, carrier);
  // The client calls this when it has a token and finds its socket closed. It then listens to the new one by itself.
  privateOf(wsClient).reconnectWebsocket = async (url, token) => {
    privateOf(wsClient).socket = await carrier.reconnect(url);
    await wsClient.authenticate({ token });
  };
  return wsClient;
}

export function newAdminSocket(client: ClientModule, wsClient: WsClient, timeoutMs: number): AdminWebsocket {
  return new (client as unknown as PrivateClasses).AdminWebsocket(wsClient, timeoutMs);
}

/** `callZome` turns a call into what is sent, and the response into what `appWs.callZome` gives. */
export function newAppSocket(
  client: ClientModule,
  wsClient: WsClient,
  appInfo: AppInfo,
  callZome: Transformer | undefined,
  timeoutMs: number,
): AppWebsocket {
  return new (client as unknown as PrivateClasses).AppWebsocket(wsClient, appInfo, callZome, timeoutMs);
}

/** Gives a client another socket, which may be at another port. */
export function replaceSocket(wsClient: WsClient, socket: ClientSocket): void {
  const internals = Object.assign(privateOf(wsClient), { socket, url: new URL(socket.url) });
  internals.registerMessageListener(socket);
  internals.registerCloseListener(socket);
}

/** Lets the client reconnect with the token, as it would had it done the authenticating itself. */
export function rememberToken(wsClient: WsClient, token: AppAuthenticationToken): void {
  privateOf(wsClient).authenticationToken = token;
}

/** The client has no way to delete an entry, and takes `undefined` as none. */
export function deleteSigningCredentials(client: ClientModule, cell: Client.CellId): void {
  client.setSigningCredentials(cell, undefined!);
}

/** Undefined for a socket that has no carrier. */
function carry(
  wsClient: WsClient,
  type: string,
  request: unknown,
  timeoutMs: number,
  transformer?: Transformer,
): Promise<unknown> | undefined {
  const carrier = carriers.get(wsClient);
  if (!carrier || !transformer) return carrier?.request(type, request, timeoutMs);
  return (async () => {
    const value = await transformer.input(request as never);
    return transformer.output((await carrier.request(type, value, timeoutMs)) as never);
  })();
}

function privateOf(wsClient: WsClient): PrivateWsClient {
  return wsClient as unknown as PrivateWsClient;
}

function assume(isSo: boolean, assumption: string): void {
  if (isSo) return;
  throw new Error(
    `Fermata needs a @holochain/client that ${assumption}, and this one does not. ` +
      "Install version 0.20.8 for Holochain 0.6 or 0.21.0 for Holochain 0.7, or update Fermata.",
  );
}
