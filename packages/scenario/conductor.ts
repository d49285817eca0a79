import { inspect } from "node:util";
import type {
  AdminWebsocket,
  AppAuthenticationToken,
  AppInfo,
  AppWebsocket,
  AttachAppInterfaceRequest,
} from "@holochain/client";
import { checkScriptsRun } from "../library/index.js";
import { LOCAL_HOST } from "../remote/index.js";
import { sourceOf } from "./bundle-source.js";
import { connectAdmin } from "./client/admin-socket.js";
import { authenticate, connectApp } from "./client/app-socket.js";
import { ALLOWED_ORIGIN, Connections } from "./client/connections.js";
import type { Credentials } from "./client/credentials.js";
import { loadClient } from "./client/module.js";
import { writeConfigFile, type ServerUrls } from "./config-file.js";
import { HappConductor } from "./happs/happ-conductor.js";
import { durationOf } from "./options.js";
import type { AgentsAppsOptions, AppWithOptions, CreateConductorOptions, NetworkConfig } from "./types.js";
import { World } from "./world.js";

const NETWORK_SETTINGS = [
  "targetArcFactor",
  "initiateIntervalMs",
  "minInitiateIntervalMs",
  "initiateJitterMs",
  "roundTimeoutMs",
  "transportTimeoutS",
] as const;

/** A conductor as a test sees it. Its state lasts through any number of stops and starts. */
export class Conductor extends HappConductor {
  /** @internal */
  readonly world: World;
  readonly #timeoutMs: number;
  readonly #urls: ServerUrls;
  readonly #playerSockets = new Set<AppWebsocket>();
  #connections: Connections | undefined;
  #admin: AdminWebsocket | undefined;
  #lastChange: Promise<unknown> = Promise.resolve();

  /** @internal */
  constructor(world: World, options: CreateConductorOptions = {}) {
    super(world.backend, world.addNode(options.label, options.host));
    this.world = world;
    this.#timeoutMs = durationOf("timeout", options.timeout ?? world.settings.timeoutMs);
    this.#urls = { signal: world.url, bootstrap: options.bootstrapServerUrl };
    world.conductors.push(this);
    world.onClose(() => this.credentials?.withdraw());
  }

  /** A conductor that is not running yet. Those made with the same URL can reach each other. */
  static async create(signalingServerUrl: URL, options?: CreateConductorOptions): Promise<Conductor> {
    return new Conductor(World.at(signalingServerUrl), options);
  }

  get name(): string {
    return this.node.id;
  }

  get isRunning(): boolean {
    return this.node.isRunning;
  }

  /** The name of the host that it runs on; "local" without the option `hosts`. */
  get host(): string {
    return this.node.host ?? LOCAL_HOST;
  }

  /** Of its process, on a backend that gives it one on this machine. */
  get pid(): number | undefined {
    return this.node.pid;
  }

  /** Takes effect at the next start. */
  setNetworkConfig(config: NetworkConfig): void {
    const { targetArcFactor = 1 } = config;
    if (targetArcFactor !== 0 && targetArcFactor !== 1)
      throw new TypeError(`\`targetArcFactor\` must be 0 or 1, but it is ${inspect(targetArcFactor)}.`);
    const network = Object.fromEntries(
      NETWORK_SETTINGS.filter((name) => config[name] !== undefined).map((name) => [name, config[name]]),
    );
    this.node.settings = {
      ...this.node.settings,
      network,
      arcs: targetArcFactor === 0 ? "empty" : this.world.settings.node.arcs,
    };
  }

  /** Does nothing if it is running. Its players' `appWs`, `cells` and `signals` work again afterwards. */
  startUp(): Promise<void> {
    this.world.startingCount++;
    return this.#inTurn(async () => {
      if (this.node.isRunning) return;
      this.world.assertOpen();
      const loading = loadClient(this.world.settings.client);
      const [port, client] = await Promise.all([this.node.start(), this.backend.standStillFor?.(loading) ?? loading]);
      const connections = (this.#connections ??= new Connections(client, this.backend, this.node, this.#timeoutMs));
      this.#admin = await connectAdmin(connections, port);
      await this.#reconnectPlayers(connections);
    }).finally(() => this.world.startingCount--);
  }

  /** Resolves to 0, or to null if it was not running. */
  shutDown(): Promise<number | null> {
    return this.#inTurn(async () => {
      if (!this.node.isRunning) return null;
      await this.#connections?.letCallsFinish();
      await this.#end(() => this.node.stop());
      return 0;
    });
  }

  /** Ends it with no warning. What a call has acknowledged survives; a call that is half done leaves nothing. */
  crash(): Promise<void> {
    return this.#inTurn(() => this.#end(() => this.node.crash()));
  }

  adminWs(): AdminWebsocket {
    if (this.#admin && this.node.isRunning) return this.#admin;
    throw new Error(`admin ws has not been connected: ${this.name}'s conductor is not running.`);
  }

  /** Resolves to the port. */
  async attachAppInterface(request?: AttachAppInterfaceRequest): Promise<number> {
    const { port } = await this.adminWs().attachAppInterface(request ?? { allowed_origins: ALLOWED_ORIGIN });
    return port;
  }

  async connectAppWs(token: AppAuthenticationToken, port: number): Promise<AppWebsocket> {
    const connections = this.#connections;
    if (!connections || !this.node.isRunning) throw new Error(`${this.name}'s conductor is not running.`);
    return connectApp({ connections, admin: () => this.adminWs() }, token, port);
  }

  /** @internal A socket that is connected again after each restart. */
  async connectPlayer(installed_app_id: string): Promise<AppWebsocket> {
    const [port, { token }] = await Promise.all([
      this.attachAppInterface(),
      this.adminWs().issueAppAuthenticationToken({ installed_app_id }),
    ]);
    const appWs = await this.connectAppWs(token, port);
    this.#playerSockets.add(appWs);
    return appWs;
  }

  /** @internal Absent until it has first started. */
  get credentials(): Credentials | undefined {
    return this.#connections?.credentials;
  }

  getTmpDirectory(): string {
    const folder = this.node.directory();
    if (this.backend.name !== "holochain") writeConfigFile(folder, this.node.settings.network ?? {}, this.#urls);
    return folder;
  }

  /** Installs it without enabling it. */
  async installApp(app: AppWithOptions): Promise<AppInfo> {
    const source = sourceOf(app);
    checkScriptsRun(source, this.backend.name);
    const { agentPubKey, installedAppId, networkSeed, rolesSettings } = app.options ?? {};
    return this.adminWs().installApp({
      source: this.node.stage?.(source) ?? source,
      installed_app_id: installedAppId ?? `app-${this.world.newId()}`,
      agent_key: agentPubKey ?? (await this.adminWs().generateAgentPubKey()),
      network_seed: networkSeed,
      roles_settings: rolesSettings,
    });
  }

  installAgentsApps({ agentsApps }: AgentsAppsOptions): Promise<AppInfo[]> {
    return Promise.all(agentsApps.map((app) => this.installApp(app)));
  }

  /** Keeps a printed player short. */
  [inspect.custom](): string {
    return `Conductor(${this.name})`;
  }

  /** Starts and stops happen one at a time, in the order asked for. */
  #inTurn<Result>(change: () => Promise<Result>): Promise<Result> {
    const result = this.#lastChange.then(change);
    this.#lastChange = result.catch(() => {});
    return result;
  }

  async #end(endNode: () => Promise<void>): Promise<void> {
    void this.#connections?.excuseCalls();
    this.#admin = undefined;
    await endNode();
    await this.#connections?.closed();
  }

  async #reconnectPlayers(connections: Connections): Promise<void> {
    if (this.#playerSockets.size === 0) return;
    const admin = this.adminWs();
    const [apps, interfaces] = await Promise.all([admin.listApps({}), admin.listAppInterfaces()]);
    const usable = interfaces.find(
      ({ allowed_origins, installed_app_id }) => allowed_origins === ALLOWED_ORIGIN && !installed_app_id,
    );
    const port = usable?.port ?? (await this.attachAppInterface());
    for (const { client, installedAppId } of this.#playerSockets) {
      if (!apps.some((app) => app.installed_app_id === installedAppId)) continue;
      const { token } = await admin.issueAppAuthenticationToken({ installed_app_id: installedAppId });
      await connections.reopen(client, port);
      await authenticate(connections, client, token);
    }
  }
}
