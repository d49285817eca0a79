import { inspect } from "node:util";
import type {
  AdminWebsocket,
  AppAuthenticationToken,
  AppInfo,
  AppWebsocket,
  AttachAppInterfaceRequest,
} from "@holochain/client";
import type { Backend, Node } from "../../backends/index.js";
import type { Stage } from "../../conductor/index.js";
import { asApp, checkScriptsRun } from "../../library/index.js";
import { LOCAL_HOST } from "../../remote/index.js";
import type { ConnectedNode } from "../world/connected-node.js";
import type { PausedStage } from "../world/node-faults.js";
import { World } from "../world/world.js";
import type { AgentsAppsOptions, AppWithOptions, CreateConductorOptions } from "./app-options.js";
import { sourceOf } from "./bundle-source.js";
import { ConfigFile } from "./config-file.js";
import { withNetworkConfig, type NetworkConfig } from "./network-config.js";
import { warnOfLostWrites } from "./zero-arc-warning.js";

/** A conductor as a test sees it. Its state lasts through any number of stops and starts. */
export class Conductor {
  /** @internal */
  readonly world: World;
  /** @internal */
  readonly connected: ConnectedNode;
  /** @internal */
  readonly backend: Backend;
  /** @internal */
  readonly node: Node;
  /** @internal What `installApp` was given, so that search can have one more agent join. */
  readonly installed: AppWithOptions[] = [];
  readonly #configFile: ConfigFile;

  /** @internal */
  constructor(world: World, signal: URL, options: CreateConductorOptions = {}) {
    this.world = world;
    this.backend = world.backend;
    this.connected = world.addNode(options);
    this.node = this.connected.node;
    const urls = { signal, bootstrap: options.bootstrapServerUrl };
    this.#configFile = new ConfigFile(this.node, urls, this.backend.name === "holochain");
  }

  /** A conductor that is not running yet. Those made with the same URLs find each other. */
  static async create(signalingServerUrl: URL, options?: CreateConductorOptions): Promise<Conductor> {
    return new Conductor(World.at(signalingServerUrl), signalingServerUrl, options);
  }

  /** Its name in errors, logs, traces and filters. */
  get name(): string {
    return this.node.id;
  }

  /** Whether it has been started, and has not stopped since. */
  get isRunning(): boolean {
    return this.node.isRunning;
  }

  /** The name of the host that it runs on; "local" without the option `hosts`. */
  get host(): string {
    return this.node.host ?? LOCAL_HOST;
  }

  /** The id of its process, where it has one on this machine. */
  get pid(): number | undefined {
    return this.node.pid;
  }

  /** Where its Admin API listens, or last did. It has no port before the first start. */
  get adminApiUrl(): URL {
    return new URL(`ws://localhost:${this.connected.adminPort ?? ""}`);
  }

  /** Takes effect at the next start. The URL is only listed in its configuration file, as Holochain 0.7 has no use for it. */
  setNetworkConfig(config: NetworkConfig, signalingServerUrl?: URL): void {
    this.node.settings = withNetworkConfig(this.node.settings, config, this.world.settings.node.arcs);
    this.#configFile.urls.signal = signalingServerUrl ?? this.#configFile.urls.signal;
    if (!this.#configFile.isEdited) this.#configFile.refresh();
  }

  /**
   * Starts it, with the data that it had. Does nothing if it is running. Its players' `appWs`, `cells` and `signals`
   * work again afterwards.
   */
  async startUp(): Promise<void> {
    const file = this.#configFile;
    const takesEdits = !this.isRunning && !this.world.ending;
    if (takesEdits && file.isEdited) this.setNetworkConfig({ ...this.node.settings.network, ...(await file.edits()) });
    await this.connected.start();
    if (takesEdits) file.refresh();
  }

  /** Stops it, and keeps its data. Resolves to 0, or to null if it was not running. */
  shutDown(): Promise<number | null> {
    return this.connected.stop();
  }

  /** Ends it with no warning. What a call has acknowledged survives; a call that is half done leaves nothing. */
  crash(): Promise<void> {
    return this.connected.crash();
  }

  /** Cuts it off from all peers, while its players can still call it. Requests across the gap fail at once. */
  goOffline(): Promise<void> {
    return this.connected.faults.goOffline();
  }

  /** Ends `goOffline`. */
  goOnline(): Promise<void> {
    return this.connected.faults.goOnline();
  }

  /** Sets its clock this far ahead of the scenario's, or behind it. That lasts through restarts. */
  setClockOffset(offsetMs: number): Promise<void> {
    return this.connected.faults.setClockOffset(offsetMs);
  }

  /** Halts one workflow, so that its work piles up, until it is resumed or the conductor restarts. */
  pause(stage: Stage): Promise<PausedStage> {
    return this.connected.faults.pause(stage);
  }

  /** The client's socket to its Admin API. */
  adminWs(): AdminWebsocket {
    return this.connected.adminWs();
  }

  /** Opens a port for the App API, and resolves to its number. */
  attachAppInterface(request?: AttachAppInterfaceRequest): Promise<number> {
    return this.connected.attachAppInterface(request);
  }

  /** Connects to an app interface with a token from the Admin API. Calls on that socket are signed for you. */
  connectAppWs(token: AppAuthenticationToken, port: number): Promise<AppWebsocket> {
    return this.connected.connectAppWs(token, port);
  }

  /** The folder that holds its files. A conductor in the simulation or on another machine has none here. */
  getTmpDirectory(): string {
    return this.#configFile.folder();
  }

  /** Installs an app without enabling it. */
  async installApp(app: AppWithOptions): Promise<AppInfo> {
    const source = asApp(sourceOf(app));
    checkScriptsRun(source, this.backend.name);
    const { agentPubKey, installedAppId, networkSeed, rolesSettings } = app.options ?? {};
    const info = await this.adminWs().installApp({
      source: this.node.stage?.(source) ?? source,
      installed_app_id: installedAppId ?? `app-${this.world.newId()}`,
      agent_key: agentPubKey ?? (await this.adminWs().generateAgentPubKey()),
      network_seed: networkSeed,
      roles_settings: rolesSettings,
    });
    this.installed.push(app);
    if (this.backend.name !== "holochain") await warnOfLostWrites(this.node);
    return info;
  }

  /** Installs several apps, without enabling them. */
  installAgentsApps({ agentsApps }: AgentsAppsOptions): Promise<AppInfo[]> {
    return Promise.all(agentsApps.map((app) => this.installApp(app)));
  }

  /** Keeps a printed player short. */
  [inspect.custom](): string {
    return `Conductor(${this.name})`;
  }
}
