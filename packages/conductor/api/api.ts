import { apiDialectFor, codecFor, hashToBytes } from "../../protocol/index.js";
import { messageOf } from "../errors.js";
import type { AppSignal, Conductor } from "../conductor.js";
import type { Change, SessionOpener } from "../environment.js";
import type { AgentInfo } from "./agent-info.js";
import { signalFrame } from "./frames.js";
import { OpenInterfaces } from "./interfaces.js";
import type { AppInterface } from "./interfaces.js";
import { Nonces } from "./nonces.js";
import type { SeenNonce } from "./nonces.js";
import { Sessions } from "./sessions.js";
import { Tokens } from "./tokens.js";
import { Traffic } from "./traffic.js";

type ApiChange = { type: "api-attached"; settings: AppInterface } | { type: "api-nonces"; nonces: SeenNonce[] };

/** Holochain's Admin and App API. */
export class Api {
  readonly tokens: Tokens;
  readonly nonces = new Nonces();
  readonly traffic: Traffic;
  readonly interfaces: OpenInterfaces;
  /** Peers that a client introduced, of DNAs that did not run here at the time. */
  readonly strangers = new Map<string, AgentInfo>();
  private readonly sessions: Sessions;
  private readonly attachedBefore: AppInterface[] = [];
  private stopSignals?: () => void;

  constructor(private readonly conductor: Conductor) {
    const { env, config } = conductor;
    this.tokens = new Tokens(env);
    this.traffic = new Traffic(config.node, env.clock);
    this.interfaces = new OpenInterfaces(env);
    this.sessions = new Sessions(conductor, this.tokens);
  }

  readonly openAdmin: SessionOpener = (client) => this.sessions.openAdmin(client);

  restore(stored: Change): void {
    const change = stored as ApiChange;
    if (change.type === "api-attached") this.attachedBefore.push(change.settings);
    else this.nonces.restore(change.nonces);
  }

  async start(): Promise<void> {
    this.stopSignals = this.conductor.onSignal((signal) => this.relay(signal));
    for (const settings of this.attachedBefore.splice(0)) {
      // Another process may have taken the port meanwhile, which is no reason to stay down.
      await this.listenApp(settings).catch((error: unknown) => this.conductor.env.log("warn", messageOf(error)));
    }
  }

  stop(): void {
    if (this.sessions.isClosed) return;
    this.stopSignals?.();
    this.sessions.close();
    this.interfaces.close();
    // Saved here and not with each call, which would cost every call a write.
    const nonces = this.nonces.unstored(this.conductor.env.clock.nowUs());
    if (nonces.length > 0) this.save({ type: "api-nonces", nonces });
  }

  listenAdmin(port: number, allowedOrigins?: string): Promise<number> {
    return this.interfaces.openAdmin(port, allowedOrigins, this.openAdmin);
  }

  async attach(settings: AppInterface): Promise<number> {
    const port = await this.listenApp(settings);
    this.save({ type: "api-attached", settings });
    return port;
  }

  private listenApp(settings: AppInterface): Promise<number> {
    return this.interfaces.openApp(settings, (client) => this.sessions.openApp(client, settings.appId));
  }

  private save(change: ApiChange): void {
    this.conductor.save(change);
  }

  private relay({ cell, zome, payload, from }: AppSignal): void {
    const app = this.conductor.apps.registry.ownerOf(cell);
    const clients = app ? this.sessions.clientsOf(app.id) : [];
    if (!app || clients.length === 0) return;
    const cell_id = codecFor(app.line).wire.cellId(cell);
    const sender = from && apiDialectFor(app.line).namesSignalSender && { from_agent: hashToBytes(from) };
    const frame = signalFrame(
      zome === null
        ? { type: "app_direct", value: { cell_id, ...sender, signal: Array.from(payload) } }
        : { type: "app", value: { cell_id, zome_name: zome, signal: payload } },
    );
    for (const client of clients) client.send(frame);
  }
}
