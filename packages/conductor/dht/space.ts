import type { MessageBody, NodeId, PeerInfo } from "../../network/index.js";
import {
  behaviourOf,
  type Behaviour,
  hashLocation,
  type ActionHash,
  type AgentKey,
  type Codec,
  type DnaHash,
  type LinkableHash,
  type Op,
  type SignedAction,
} from "../../protocol/index.js";
import { signAgentInfo } from "../api/agent-info.js";
import type { Cell } from "../cell/cell.js";
import type { Zomes } from "../cell/zomes.js";
import type { SpaceChange } from "../changes.js";
import type { Conductor } from "../conductor.js";
import type { ConductorConfig, Environment } from "../environment.js";
import type { Peers } from "../peers/peers.js";
import { Requests } from "../peers/requests.js";
import { hasFittingEntry } from "../validation/genuine.js";
import { Fetcher } from "./fetcher.js";
import { Gossip } from "./gossip.js";
import { Handover } from "./handover.js";
import { Intake } from "./intake.js";
import { Publisher } from "./publisher.js";
import { ValidationReceipts } from "./receipts.js";
import { Shard, timeOf, type HeldOp } from "./shard.js";

/** A conductor's part in one DNA's network, which all its cells of that DNA share. */
export class Space {
  readonly dna: DnaHash;
  readonly codec: Codec;
  readonly behaviour: Behaviour;
  readonly env: Environment;
  readonly config: ConductorConfig;
  readonly cells = new Map<AgentKey, Cell>();
  readonly shard: Shard;
  /** The action that follows each action, by which a fork is noticed. */
  readonly successors = new Map<ActionHash, SignedAction>();
  readonly traffic = { sent: 0, received: 0, queriesAnswered: 0 };
  readonly requests: Requests;
  readonly fetcher: Fetcher;
  readonly intake: Intake;
  readonly publisher: Publisher;
  readonly gossip: Gossip;
  readonly handover: Handover;
  readonly receipts: ValidationReceipts;
  /** The agents whose cells are running. Replaced, never changed, since messages carry it. */
  agents: AgentKey[] = [];
  arc: PeerInfo["arc"];

  constructor(
    readonly conductor: Conductor,
    readonly zomes: Zomes,
    readonly peers: Peers,
  ) {
    ({ hash: this.dna, codec: this.codec } = zomes);
    ({ env: this.env, config: this.config } = conductor);
    this.behaviour = behaviourOf(zomes.def.line);
    this.shard = new Shard(this.behaviour.readsByAction);
    const { arcs } = this.config;
    this.arc = typeof arcs === "object" ? "partial" : arcs === "full" ? "full" : "empty";
    this.requests = new Requests(this);
    this.fetcher = new Fetcher(this);
    this.intake = new Intake(this);
    this.publisher = new Publisher(this);
    this.gossip = new Gossip(this);
    this.handover = new Handover(this);
    this.receipts = new ValidationReceipts(this);
  }

  get isRunning(): boolean {
    return this.agents.length > 0;
  }

  get location(): number {
    return hashLocation(this.agents[0] ?? this.dna);
  }

  isAuthority(basis: LinkableHash): boolean {
    return this.arc === "partial" ? this.peers.isOwnShare(basis) : this.arc === "full";
  }

  held(): Iterable<HeldOp> {
    return this.shard.held();
  }

  /** What this node has written or holds, and authorities therefore ought to hold. */
  owedOps(): Op[] {
    const { integrated } = this.shard;
    const authored = [...this.cells.values()].flatMap((cell) => cell.chain.publishedOps());
    return [...integrated.values(), ...authored.filter((op) => !integrated.has(op.hash))];
  }

  join(agent: AgentKey): void {
    this.agents = [...this.agents, agent];
    this.announce(agent, true);
    this.gossip.met(this.config.node);
    this.handover.peersChanged();
    if (!this.intake.missing.isEmpty) this.intake.missing.timer.soon();
  }

  leave(agent: AgentKey): void {
    this.agents = this.agents.filter((other) => other !== agent);
    this.announce(agent, false);
  }

  /** A gossip round has ended well. */
  growArc(): void {
    if (this.config.arcs !== "grow" || this.arc === "full") return;
    this.arc = "full";
    for (const agent of this.agents) this.announce(agent, true);
  }

  send(to: NodeId, body: MessageBody, call?: string): void {
    this.traffic.sent++;
    this.conductor.send(to, this.dna, body, call);
  }

  /** An author keeps its own ops unless it is to hold nothing. Returns those that were new. */
  holdOwn(ops: readonly Op[]): Op[] {
    this.handover.add(ops);
    if (this.config.arcs === "empty") return [];
    for (const op of ops) this.noteContent(op);
    return ops.filter((op) => this.shard.integrate(op, timeOf(op)));
  }

  noteContent(op: Op): void {
    if (op.type !== "Warrant") this.shard.content.add(op.signed, hasFittingEntry(this.codec, op) ? op.entry : null);
  }

  /** Tells all who care that these ops are now served. */
  integrated(ops: readonly Op[]): void {
    if (ops.length === 0) return;
    this.env.record?.({ type: "ops-integrated", dna: this.dna, ops: ops.map((op) => op.hash) });
    for (const op of ops) this.intake.wakeDependents(op);
    this.gossip.changed();
  }

  keep(change: SpaceChange): void {
    this.conductor.save(change);
    this.apply(change);
  }

  apply(change: SpaceChange): void {
    if (change.type === "space-receipts") return this.receipts.add(change);
    for (const op of change.ops) this.noteContent(op);
    if (change.type === "space-cached") {
      for (const op of change.ops) this.shard.cache(op, change.rejected.includes(op.hash));
      return;
    }
    const rejections = new Map(change.rejections);
    for (const op of change.ops) {
      const rejection = rejections.get(op.hash);
      this.shard.integrate(op, change.atUs, rejection);
      if (op.type === "Warrant") this.block(op.signed.warrant[rejection === undefined ? "warrantee" : "author"]);
    }
    this.handover.add(change.ops);
  }

  close(): void {
    this.intake.close();
    this.publisher.close();
    this.gossip.timer.stop();
    this.handover.timer.stop();
  }

  /** A true warrant shuts out the accused, and a false one the accuser. */
  private block(agent: AgentKey): void {
    if (this.peers.blocked.has(agent)) return;
    this.peers.block(agent);
    this.env.record?.({ type: "agent-blocked", dna: this.dna, agent });
  }

  private announce(agent: AgentKey, isOnline: boolean): void {
    const peer: PeerInfo = { dna: this.dna, agent, node: this.config.node, arc: this.arc, isOnline };
    if (this.conductor.isStopped) peer.isDown = true;
    peer.agentInfo = signAgentInfo(this.conductor, peer);
    this.peers.update(peer);
    this.env.announce(peer);
    this.env.statusChanged();
  }
}
