import type { Message, MessageBody, NodeId, PeerInfo } from "../network/index.js";
import type { CellId, DnaHash, ZomeDef, AgentKey } from "../protocol/index.js";
import { Api } from "./api/api.js";
import { Apps } from "./apps/apps.js";
import type { Cell } from "./cell/cell.js";
import { Cells, type CellSpec } from "./cells.js";
import type { KeyChange, StoredChange } from "./changes.js";
import type { Space } from "./dht/space.js";
import type { Change, ConductorConfig, Environment } from "./environment.js";
import { Inspector, type ConductorStatus } from "./inspect.js";
import { Keystore } from "./keystore.js";
import { Mischief } from "./mischief.js";
import { inBatches } from "./peers/batches.js";
import { dispatch } from "./peers/dispatch.js";
import { Stages } from "./work/stages.js";
import { switchable } from "./work/switchable.js";

export interface AppSignal {
  cell: CellId;
  /** Null for a direct signal, which has a sender instead. */
  zome: string | null;
  payload: Uint8Array;
  from?: AgentKey;
}

/** A Holochain conductor that does no I/O: it touches the world only through its environment. */
export class Conductor {
  readonly env: Environment;
  readonly stages: Stages;
  readonly keystore: Keystore;
  readonly apps: Apps;
  readonly api: Api;
  readonly inspect = new Inspector(this);
  readonly mischief = new Mischief(this);
  private readonly registry = new Cells(this);
  private readonly signalListeners = new Set<(signal: AppSignal) => void>();
  private readonly switchOff: () => void;
  isStopped = false;
  private idCount = 0;

  /** Carries on from whatever the store holds. */
  static async start(env: Environment, config: ConductorConfig): Promise<Conductor> {
    const conductor = new Conductor(env, config);
    for (const change of env.store.load()) {
      const restoring = conductor.restore(change);
      if (restoring) await restoring;
    }
    conductor.apps.startEnabled();
    await conductor.api.start();
    return conductor;
  }

  private constructor(
    outer: Environment,
    readonly config: ConductorConfig,
  ) {
    ({ env: this.env, switchOff: this.switchOff } = switchable(outer));
    this.stages = new Stages(this.env);
    this.keystore = new Keystore(this.env.randomBytes, (change) => this.save(change));
    this.apps = new Apps(this);
    this.api = new Api(this);
  }

  stop(): void {
    if (this.isStopped) return;
    this.isStopped = true;
    this.api.stop();
    for (const cell of this.cells()) cell.stop();
    this.switchOff();
  }

  save(change: StoredChange | Change): void {
    this.env.store.append(change);
    this.env.store.flush();
  }

  status(): ConductorStatus {
    return this.inspect.status();
  }

  /** Runs genesis. The cell is stored, but does not run until it is started. */
  createCell(spec: CellSpec): Promise<CellId> {
    return this.registry.create(spec);
  }

  cell(id: CellId): Cell | undefined {
    return this.space(id.dna)?.cells.get(id.agent);
  }

  cells(): Cell[] {
    return this.spaces().flatMap((space) => [...space.cells.values()]);
  }

  startCell(id: CellId): void {
    this.cell(id)?.start();
  }

  stopCell(id: CellId): void {
    this.cell(id)?.stop();
  }

  removeCell(id: CellId): void {
    this.registry.remove(id);
  }

  updateCoordinators(id: CellId, coordinators: ZomeDef[]): Promise<void> {
    return this.registry.updateCoordinators(id, coordinators);
  }

  space(dna: DnaHash): Space | undefined {
    return this.registry.spaces.get(dna);
  }

  spaces(): Space[] {
    return [...this.registry.spaces.values()];
  }

  onSignal(listener: (signal: AppSignal) => void): () => void {
    this.signalListeners.add(listener);
    return () => this.signalListeners.delete(listener);
  }

  emitSignal(signal: AppSignal): void {
    if (!this.isStopped) for (const listener of this.signalListeners) listener(signal);
  }

  /** Unique in the scenario. */
  nextId(prefix: string): string {
    return `${this.config.node}.${this.config.life}.${prefix}${++this.idCount}`;
  }

  send(to: NodeId, dna: DnaHash, whole: MessageBody, call?: string): void {
    for (const body of inBatches(whole))
      this.post({ id: this.nextId("m"), from: this.config.node, to, dna, body }, call);
  }

  receive(message: Message): void {
    const space = this.space(message.dna);
    if (!space || this.isStopped) return;
    this.api.traffic.note(message);
    dispatch(space, message);
  }

  undeliverable({ dna, body }: Message): void {
    if (body.type === "get" || body.type === "call")
      this.space(dna)?.requests.settle(body.request, { type: "unreachable" });
  }

  updatePeers(peers: PeerInfo[]): void {
    for (const peer of peers) {
      if (peer.node === this.config.node || !this.registry.peersOf(peer.dna).update(peer)) continue;
      const space = this.space(peer.dna);
      space?.gossip.met(peer.node);
      space?.handover.peersChanged();
    }
    this.env.statusChanged();
  }

  /** Skips the wait for the next round, for when the network has just healed. */
  gossipNow(): void {
    for (const space of this.spaces()) {
      space.gossip.now();
      space.handover.now();
      if (!space.intake.missing.isEmpty) space.intake.missing.timer.soon();
    }
  }

  /** Between two agents of this conductor a message never meets the network. */
  private post(message: Message, call: string | undefined): void {
    if (message.to === message.from) return this.stages.start("call", () => this.receive(message));
    if (call !== undefined) this.env.record?.({ type: "message-sent", message: message.id, call });
    this.api.traffic.note(message);
    this.env.send(message);
  }

  private restore(change: Change): Promise<void> | void {
    if (change.type.startsWith("app-")) return this.apps.restore(change);
    if (change.type.startsWith("api-")) return this.api.restore(change);
    if (change.type.startsWith("key-")) return this.keystore.restore(change as KeyChange);
    return this.registry.restore(change as Exclude<StoredChange, KeyChange>);
  }
}
