import type { PeerInfo } from "../../network/index.js";
import {
  behaviourOf,
  hashLocation,
  type ActionHash,
  type AgentKey,
  type Behaviour,
  type Codec,
  type DnaHash,
  type LinkableHash,
  type Op,
  type SignedAction,
} from "../../protocol/index.js";
import type { OpsChange } from "../base/changes.js";
import type { ConductorConfig, Environment } from "../base/environment.js";
import type { Zomes } from "../base/zomes.js";
import type { SourceChain } from "../chain/source-chain.js";
import { withAgentInfo } from "../peers/agent-info.js";
import type { Messenger } from "../peers/messenger.js";
import type { Peers } from "../peers/peers.js";
import type { Runtime } from "../work/runtime.js";
import { hasFittingEntry } from "./genuine.js";
import { Shard } from "./shard.js";

/** A conductor as a member of one DNA's network: its agents, its arc, its peers and what it holds. */
export class Member {
  readonly runtime: Runtime;
  readonly env: Environment;
  readonly config: ConductorConfig;
  readonly dna: DnaHash;
  readonly peers: Peers;
  readonly codec: Codec;
  readonly behaviour: Behaviour;
  readonly shard: Shard;
  /** The chains of this conductor's cells, running or not. */
  readonly chains = new Map<AgentKey, SourceChain>();
  /** The first action seen to follow each action, by which a fork is noticed. Empty where forks earn no warrant. */
  readonly successors = new Map<ActionHash, SignedAction>();
  /** The agents whose cells are running. Replaced, never changed, since messages carry it. */
  agents: AgentKey[] = [];
  arc: PeerInfo["arc"];

  constructor(
    readonly zomes: Zomes,
    readonly messenger: Messenger,
  ) {
    ({ runtime: this.runtime, dna: this.dna, peers: this.peers } = messenger);
    ({ env: this.env, config: this.config } = this.runtime);
    this.codec = zomes.codec;
    this.behaviour = behaviourOf(zomes.def.line);
    this.shard = new Shard(this.behaviour.readsByAction);
    const { arcs } = this.config;
    this.arc = typeof arcs === "object" ? "partial" : arcs === "full" ? "full" : "empty";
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

  /** What this node has written or holds, and authorities therefore ought to hold. */
  owedOps(): Op[] {
    const { integrated } = this.shard;
    const authored = [...this.chains.values()].flatMap((chain) => chain.publishedOps());
    return [...integrated.values(), ...authored.filter((op) => !integrated.has(op.hash))];
  }

  /** Its arc is empty for now, and fills with the first round of gossip that ends well. */
  get isGrowing(): boolean {
    return this.arc === "empty" && this.config.arcs !== "empty";
  }

  join(agent: AgentKey): void {
    if (!this.isRunning && this.config.arcs === "full" && this.config.gossip) {
      const chance = "arc at start";
      this.arc = this.env.chance(chance);
      if (this.isGrowing) this.env.record?.({ type: "luck", chance, answer: this.arc });
    }
    this.agents = [...this.agents, agent];
    this.announce(agent, true);
  }

  leave(agent: AgentKey): void {
    this.agents = this.agents.filter((other) => other !== agent);
    this.announce(agent, false);
  }

  /** Makes a growing arc full. Called when a round of gossip has found no difference. */
  growArc(): void {
    if (!this.isGrowing) return;
    this.arc = "full";
    for (const agent of this.agents) this.announce(agent, true);
  }

  noteContent(op: Op): void {
    if (op.type === "Warrant") return;
    this.shard.content.add(op.signed, hasFittingEntry(this.codec, op) ? op.entry : null);
    const { prev } = op.signed.action;
    if (this.behaviour.warrantsForks && prev && !this.successors.has(prev)) this.successors.set(prev, op.signed);
  }

  keep(change: OpsChange): void {
    this.runtime.save(change);
    this.apply(change);
  }

  apply(change: OpsChange): void {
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
  }

  /** A true warrant shuts out the accused, and a false one the accuser. */
  private block(agent: AgentKey): void {
    if (this.peers.blocked.has(agent)) return;
    this.peers.block(agent);
    this.env.record?.({ type: "agent-blocked", dna: this.dna, agent });
  }

  private announce(agent: AgentKey, isOnline: boolean): void {
    const peer: PeerInfo = { dna: this.dna, agent, node: this.config.node, arc: this.arc, isOnline };
    if (this.runtime.isStopped) peer.isDown = true;
    this.peers.update(withAgentInfo(this.runtime, peer), this.env.clock.nowUs());
    this.env.announce(peer);
    this.env.statusChanged();
  }
}
