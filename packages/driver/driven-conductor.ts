import type { AppWebsocket } from "@holochain/client";
import type { ClientSocket } from "../backends/index.js";
import { unpack } from "../protocol/index.js";
import { playerOf, type AgentCall, type Conductor } from "../scenario/index.js";

export interface ApiRequest {
  type: string;
  value?: unknown;
}

/** `signal` is Holochain's `Signal`, in msgpack. */
export type SignalListener = (app: string, signal: Uint8Array) => void;

/** A conductor that keeps a socket to each of its apps, so that a client need not. */
export class DrivenConductor {
  readonly #sockets = new Map<string, AppWebsocket>();
  readonly #tapped = new WeakSet<ClientSocket>();
  #connecting: Promise<unknown> = Promise.resolve();

  constructor(
    readonly conductor: Conductor,
    private readonly onSignal: SignalListener,
  ) {}

  /** Resolves to the port of its Admin API, or to null where no port is really open. */
  async startUp(): Promise<number | null> {
    const { conductor } = this;
    await conductor.startUp();
    for (const appWs of this.#sockets.values()) this.#tap(appWs);
    return conductor.backend.clock.isVirtual ? null : Number(conductor.adminApiUrl.port);
  }

  async admin({ type, value }: ApiRequest): Promise<unknown> {
    const { conductor } = this;
    const response = await conductor.connected.request(conductor.adminWs().client, type, value);
    // An app is installed disabled, so none of its signals is missed.
    if (type === "install_app" || type === "uninstall_app") await this.#connectApps();
    return response;
  }

  async app(appId: string, { type, value }: ApiRequest): Promise<unknown> {
    if (!this.#sockets.has(appId)) await this.#connectApps();
    const appWs = this.#sockets.get(appId);
    if (!appWs) throw new Error(`${this.conductor.name} has no app ${JSON.stringify(appId)}.`);
    return this.conductor.connected.request(appWs.client, type, value);
  }

  /** Any app's socket carries a call to any cell of the conductor. */
  async call(call: AgentCall): Promise<Uint8Array> {
    if (this.#sockets.size === 0) await this.#connectApps();
    const [appWs] = this.#sockets.values();
    if (!appWs) throw new Error(`${this.conductor.name} has no app, so it has no cell to call.`);
    return this.conductor.connected.callAsAgent(appWs, call);
  }

  /** One after another, or two installs at once would each open a socket for the other's app. */
  #connectApps(): Promise<unknown> {
    const connect = (): Promise<void> => this.#matchSocketsToApps();
    return (this.#connecting = this.#connecting.then(connect, connect));
  }

  async #matchSocketsToApps(): Promise<void> {
    const { conductor } = this;
    const apps = await conductor.adminWs().listApps({});
    for (const appId of this.#sockets.keys()) {
      if (!apps.some((app) => app.installed_app_id === appId)) this.#sockets.delete(appId);
    }
    for (const { installed_app_id: appId, agent_pub_key: agent } of apps) {
      if (this.#sockets.has(appId)) continue;
      // This gives the agent its conductor's name in traces and explanations.
      playerOf(conductor, agent);
      const appWs = await conductor.connected.connectPlayer(appId);
      this.#sockets.set(appId, appWs);
      this.#tap(appWs);
    }
  }

  /** Takes signals before the JavaScript client decodes them, which would lose large integers and refuse some maps. */
  #tap(appWs: AppWebsocket): void {
    const socket = appWs.client.socket as unknown as ClientSocket;
    if (this.#tapped.has(socket)) return;
    this.#tapped.add(socket);
    const passOn = socket.onmessage;
    socket.onmessage = (event) => {
      const { type, data } = unpack(event.data) as { type: string; data: Uint8Array };
      if (type !== "signal") passOn?.call(socket, event);
      else if (this.#sockets.get(appWs.installedAppId) === appWs) this.onSignal(appWs.installedAppId, data);
    };
  }
}
