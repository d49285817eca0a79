import type { Message, PeerInfo } from "../network/index.js";
import type { AgentKey } from "../protocol/index.js";
import { Api } from "./api/api.js";
import { Apps } from "./apps/apps.js";
import type { KeyChange, StoredChange } from "./base/changes.js";
import type { Change, ConductorConfig, Environment } from "./base/environment.js";
import { Cells } from "./cell/cells.js";
import { dispatch } from "./cell/dispatch.js";
import { Inspector, type ConductorStatus } from "./inspect.js";
import { Mischief } from "./mischief.js";
import { Traffic } from "./peers/traffic.js";
import { Runtime } from "./work/runtime.js";
import type { Stages } from "./work/stages.js";

/** A Holochain conductor that does no I/O: it touches the world only through its environment. */
export class ConductorCore {
  readonly stages: Stages;
  readonly api: Api;
  readonly inspect: Inspector;
  readonly mischief: Mischief;
  private readonly runtime: Runtime;
  private readonly traffic: Traffic;
  readonly cells: Cells;
  private readonly apps: Apps;

  /** Carries on from whatever the store holds. */
  static async start(env: Environment, config: ConductorConfig): Promise<ConductorCore> {
    const conductor = new ConductorCore(env, config);
    for (const change of env.store.load()) {
      const restoring = conductor.restore(change);
      if (restoring) await restoring;
    }
    conductor.apps.startEnabled();
    await conductor.api.start();
    return conductor;
  }

  private constructor(env: Environment, config: ConductorConfig) {
    this.runtime = new Runtime(env, config, (signal) => this.api.relay(signal));
    this.stages = this.runtime.stages;
    this.traffic = new Traffic(this.runtime, (message) => this.receive(message));
    this.cells = new Cells(this.runtime, this.traffic, () => this.apps);
    this.apps = new Apps(this.runtime, this.cells);
    this.api = new Api(this.runtime, this.apps, this.traffic);
    this.inspect = new Inspector(this.stages, this.cells);
    this.mischief = new Mischief(this.cells);
  }

  stop(): void {
    if (this.runtime.isStopped) return;
    this.runtime.isStopped = true;
    this.api.stop();
    for (const cell of this.cells.all()) cell.stop();
    this.runtime.switchOff();
  }

  status(): ConductorStatus {
    return this.inspect.status();
  }

  /** Null if its keystore lacks the agent's key. */
  signAs(agent: AgentKey, data: Uint8Array): Uint8Array | null {
    const { keystore } = this.runtime;
    return keystore.has(agent) ? keystore.sign(agent, data) : null;
  }

  receive(message: Message): void {
    const space = this.cells.spaces.get(message.dna);
    if (!space || this.runtime.isStopped) return;
    this.traffic.note(message);
    dispatch(space, this.cells, message);
  }

  undeliverable({ dna, body }: Message): void {
    if (body.type === "get" || body.type === "call")
      this.cells.spaces.get(dna)?.messenger.settle(body.request, { type: "unreachable" });
  }

  updatePeers(peers: PeerInfo[]): void {
    this.cells.updatePeers(peers);
  }

  /** Skips the wait for the next round, for when the network has just healed. */
  gossipNow(): void {
    for (const space of this.cells.spaces.values()) {
      space.gossip.now();
      space.handover.now();
      space.intake.validation.retrySoon();
    }
  }

  private restore(change: Change): Promise<void> | void {
    if (change.type.startsWith("app-")) return this.apps.registry.restore(change);
    if (change.type.startsWith("api-")) return this.api.restore(change);
    if (change.type.startsWith("key-")) return this.runtime.keystore.restore(change as KeyChange);
    return this.cells.restore(change as Exclude<StoredChange, KeyChange>);
  }
}
