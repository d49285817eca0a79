import type {
  AdminWebsocket,
  AppAuthenticationToken,
  AppWebsocket,
  AttachAppInterfaceRequest,
  CallZomeRequestSigned,
  WsClient,
} from "@holochain/client";
import type { Backend, Node } from "../../backends/index.js";
import { connectAdmin } from "../client/admin-socket.js";
import { callAsAgent, signAgentCall, type AgentCall } from "../client/agent-call.js";
import { authenticate, type AppSocketNeeds, connectApp } from "../client/app-socket.js";
import { ALLOWED_ORIGIN, Connections } from "../client/connections.js";
import type { Credentials } from "../client/credentials.js";
import { loadClient } from "../client/module.js";
import type { Moments } from "../script/moments.js";
import { Turns } from "../script/order.js";
import type { FaultLedger } from "./fault-ledger.js";
import { NodeFaults } from "./node-faults.js";
import type { Settings } from "./options.js";

/** What a conductor needs of its world. */
interface Surroundings {
  readonly settings: Settings;
  readonly backend: Backend;
  readonly faults: FaultLedger;
  readonly moments: Moments;
  assertOpen(): void;
}

/** A backend's node together with the test's sockets to it, through any number of stops and starts. */
export class ConnectedNode {
  readonly faults: NodeFaults;
  readonly #playerSockets = new Set<AppWebsocket>();
  readonly #turns = new Turns();
  /** Where the Admin API last listened. */
  adminPort: number | undefined;
  #startsUnderWay = 0;
  #connections: Connections | undefined;
  #admin: AdminWebsocket | undefined;

  constructor(
    private readonly world: Surroundings,
    readonly node: Node,
    readonly timeoutMs: number,
  ) {
    this.faults = new NodeFaults(world.backend, world.faults, node);
  }

  /** Neither running nor about to. */
  get isDown(): boolean {
    return this.#startsUnderWay === 0 && !this.node.isRunning;
  }

  /** Running, and far enough with its start to take requests. */
  get isReady(): boolean {
    return this.#admin !== undefined && this.node.isRunning;
  }

  /** Absent until it has first started. */
  get credentials(): Credentials | undefined {
    return this.#connections?.credentials;
  }

  start(): Promise<void> {
    this.#startsUnderWay++;
    return this.#turns.take(() => this.#start()).finally(() => this.#startsUnderWay--);
  }

  stop(): Promise<number | null> {
    return this.#turns.take(async () => {
      if (!this.node.isRunning) return null;
      await this.#connections?.letCallsFinish();
      await this.#end(() => this.node.stop());
      return 0;
    });
  }

  crash(): Promise<void> {
    return this.#turns.take(() => this.#end(() => this.node.crash()));
  }

  adminWs(): AdminWebsocket {
    if (this.#admin && this.node.isRunning) return this.#admin;
    throw new Error(`admin ws has not been connected: ${this.node.id}'s conductor is not running.`);
  }

  async attachAppInterface(request?: AttachAppInterfaceRequest): Promise<number> {
    const { port } = await this.adminWs().attachAppInterface(request ?? { allowed_origins: ALLOWED_ORIGIN });
    return port;
  }

  /** The port of an App API that admits the test's sockets, for any app. */
  async appPort(): Promise<number> {
    const usable = (await this.adminWs().listAppInterfaces()).find(
      ({ allowed_origins, installed_app_id }) => allowed_origins === ALLOWED_ORIGIN && !installed_app_id,
    );
    return usable?.port ?? this.attachAppInterface();
  }

  async connectAppWs(token: AppAuthenticationToken, port: number): Promise<AppWebsocket> {
    return connectApp(this.#running(), token, port);
  }

  async callAsAgent(appWs: AppWebsocket, call: AgentCall): Promise<Uint8Array> {
    return callAsAgent(this.#running(), appWs, call);
  }

  async signAgentCall(call: AgentCall): Promise<CallZomeRequestSigned> {
    return signAgentCall(this.#running(), call);
  }

  /** Any request of the Admin or App API, as Holochain's types have it. Resolves to the response's value. */
  async request(wsClient: WsClient, type: string, value: unknown): Promise<unknown> {
    return this.#running().connections.request(wsClient, type, value);
  }

  /** A socket that is connected again after each restart. */
  async connectPlayer(installed_app_id: string): Promise<AppWebsocket> {
    const [port, { token }] = await Promise.all([
      this.attachAppInterface(),
      this.adminWs().issueAppAuthenticationToken({ installed_app_id }),
    ]);
    const appWs = await this.connectAppWs(token, port);
    this.#playerSockets.add(appWs);
    return appWs;
  }

  #running(): AppSocketNeeds {
    const connections = this.#connections;
    if (!connections || !this.node.isRunning) throw new Error(`${this.node.id}'s conductor is not running.`);
    return { connections, admin: () => this.adminWs() };
  }

  async #start(): Promise<void> {
    const { node, world } = this;
    if (node.isRunning) return;
    world.assertOpen();
    const loading = loadClient(world.settings.client);
    const [port, client] = await Promise.all([node.start(), world.backend.standStillFor?.(loading) ?? loading]);
    this.#connections ??= new Connections(client, world.backend, node, this.timeoutMs, world.moments);
    this.adminPort = port;
    this.#admin = await connectAdmin(this.#connections, port);
    await this.#reconnectPlayers(this.#connections);
  }

  async #end(endNode: () => Promise<void>): Promise<void> {
    void this.#connections?.excuseCalls();
    this.#admin = undefined;
    this.faults.forgetPauses();
    await endNode();
    await this.#connections?.closed();
  }

  async #reconnectPlayers(connections: Connections): Promise<void> {
    if (this.#playerSockets.size === 0) return;
    const admin = this.adminWs();
    const [apps, port] = await Promise.all([admin.listApps({}), this.appPort()]);
    for (const { client, installedAppId } of this.#playerSockets) {
      if (!apps.some((app) => app.installed_app_id === installedAppId)) continue;
      const { token } = await admin.issueAppAuthenticationToken({ installed_app_id: installedAppId });
      await connections.reopen(client, port);
      await authenticate(connections, client, token);
    }
  }
}
