import { apiDialectFor, codecFor, hashToBytes } from "../../protocol/index.js";
import type { Apps } from "../apps/apps.js";
import { SIGNAL_BUFFER } from "../base/chance.js";
import type { Change, SessionOpener } from "../base/environment.js";
import { messageOf } from "../base/errors.js";
import type { Cells } from "../cell/cells.js";
import type { AgentInfo } from "../peers/agent-info.js";
import type { Traffic } from "../peers/traffic.js";
import type { AppSignal, Runtime } from "../work/runtime.js";
import { signalFrame } from "./frames.js";
import { OpenInterfaces, type AppInterface } from "./interfaces.js";
import type { SeenNonce } from "../base/nonces.js";
import { Sessions } from "./sessions.js";
import type { ApiState } from "./state.js";
import { Tokens } from "./tokens.js";

type ApiChange = { type: "api-attached"; settings: AppInterface } | { type: "api-nonces"; nonces: SeenNonce[] };

/** Holochain's Admin and App API. */
export class Api implements ApiState {
  readonly cells: Cells;
  readonly tokens: Tokens;
  readonly interfaces: OpenInterfaces;
  readonly strangers = new Map<string, AgentInfo>();
  /** By app, since all the cells of an app share one buffer. */
  private readonly signalCounts = new WeakMap<object, { count: number; late?: Promise<void> | null }>();
  private readonly sessions = new Sessions(this);
  private readonly attachedBefore: AppInterface[] = [];

  constructor(
    readonly runtime: Runtime,
    readonly apps: Apps,
    readonly traffic: Traffic,
  ) {
    this.cells = apps.cells;
    this.tokens = new Tokens(runtime.env);
    this.interfaces = new OpenInterfaces(runtime.env);
  }

  readonly openAdmin: SessionOpener = (client) => this.sessions.openAdmin(client);

  restore(stored: Change): void {
    const change = stored as ApiChange;
    if (change.type === "api-attached") this.attachedBefore.push(change.settings);
    else this.runtime.nonces.restore(change.nonces);
  }

  async start(): Promise<void> {
    for (const settings of this.attachedBefore.splice(0)) {
      // Another process may have taken the port meanwhile, which is no reason to stay down.
      await this.listenApp(settings).catch((error: unknown) => this.runtime.env.log("warn", messageOf(error)));
    }
  }

  stop(): void {
    if (this.sessions.isClosed) return;
    this.sessions.close();
    this.interfaces.close();
    // Saved here and not with each call, which would cost every call a write.
    const nonces = this.runtime.nonces.unstored(this.runtime.env.clock.nowUs());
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
    this.runtime.save(change);
  }

  relay({ cell, zome, payload, from }: AppSignal): void {
    const app = this.apps.registry.ownerOf(cell);
    const clients = app ? this.sessions.clientsOf(app) : [];
    if (!app || clients.length === 0) return;
    const cell_id = codecFor(app.line).wire.cellId(cell);
    const sender = from && apiDialectFor(app.line).namesSignalSender && { from_agent: hashToBytes(from) };
    const frame = signalFrame(
      zome === null
        ? { type: "app_direct", value: { cell_id, ...sender, signal: Array.from(payload) } }
        : { type: "app", value: { cell_id, zome_name: zome, signal: payload } },
    );
    const emitted = this.signalCounts.get(app) ?? { count: 0 };
    this.signalCounts.set(app, emitted);
    const ordinal = ++emitted.count;
    const isLost = (): boolean => emitted.count - ordinal >= SIGNAL_BUFFER && this.losesSignal();
    const send = (): void => clients.forEach((client) => client.send(frame, isLost));
    // Signals keep their order, so those that follow a late one wait with it.
    emitted.late ??= this.runtime.givingWay()?.then(() => void (emitted.late = null));
    if (emitted.late) void emitted.late.then(send);
    else send();
  }

  private losesSignal(): boolean {
    const { env } = this.runtime;
    const answer = env.chance("signal in a burst");
    if (answer === "lost") env.record?.({ type: "luck", chance: "signal in a burst", answer });
    return answer === "lost";
  }
}
