import type { ProbeLine } from "../../../fixtures/probe/probe.js";
import { DEFAULT_CONFIG } from "../../../packages/conductor/index.js";
import type { Backend, Node, NodeSettings } from "../../../packages/backends/index.js";
import { Connection } from "./connection.js";

export const ORIGIN = "conformance";

/** A running conductor, with its Admin API and one App interface. */
export class Host {
  admin!: Connection;
  adminPort = 0;
  appPort = 0;
  readonly node: Node;

  constructor(
    readonly backend: Backend,
    line: ProbeLine,
    settings: Partial<NodeSettings> = {},
  ) {
    this.node = backend.addNode(`conductor-${backend.nodes.length}`, {
      ...DEFAULT_CONFIG,
      line: line === "0.6" ? "0.6" : "0.7.1",
      ...settings,
    });
  }

  async start(): Promise<this> {
    this.adminPort = await this.node.start();
    this.admin = await this.connect(this.adminPort);
    const { port } = await this.admin.request<{ port: number }>("attach_app_interface", { allowed_origins: ORIGIN });
    this.appPort = port;
    return this;
  }

  async stop(): Promise<void> {
    if (!this.node.isRunning) return;
    this.admin.close();
    await this.node.stop();
  }

  async connect(port: number, origin = ORIGIN): Promise<Connection> {
    return new Connection(await this.node.connect(port, origin), this.backend);
  }

  async token(appId: string, options: object = {}): Promise<unknown> {
    const request = { installed_app_id: appId, ...options };
    return (await this.admin.request<{ token: unknown }>("issue_app_authentication_token", request)).token;
  }

  /** Rejects if the conductor refuses the token. */
  async connectApp(token: unknown, port = this.appPort, origin = ORIGIN): Promise<Connection> {
    const connection = await this.connect(port, origin);
    connection.authenticate(token);
    await connection.request("app_info");
    return connection;
  }
}
