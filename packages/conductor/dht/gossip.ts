import type { GossipStep, NodeId } from "../../network/index.js";
import type { OpHash } from "../../protocol/index.js";
import { RetryTimer } from "../work/retry-timer.js";
import type { Member } from "./member.js";
import { sectorOf, type OpSummary } from "./op-summary.js";
import { timeOf } from "./shard.js";
import { SharedOps } from "./shared-ops.js";

const PARTNERS_PER_ROUND = 3;
const CATCH_UP_DELAY_MS = 2;
/** Holochain's wait before a node with an empty arc first gossips. */
const FIRST_ROUND_DELAY_MS = 1000;
const OPS_PER_MESSAGE = 1000;

/** Repairs what publishing missed. It falls silent once every partner has confirmed holding the same ops. */
export class Gossip {
  readonly timer: RetryTimer;
  private readonly agreed = new Map<NodeId, string>();
  private readonly shared: SharedOps;
  private turn = 0;
  private hasBegun = false;
  private isPublishing = false;
  private roundsLeftOut = 0;

  constructor(private readonly member: Member) {
    this.shared = new SharedOps(member.shard, member.peers);
    this.timer = new RetryTimer(member.env.clock, member.config.gossipIntervalMs, () => this.tick());
  }

  /** Makes sure of a round, since there is news. */
  soon(delayMs?: number): void {
    if (!this.isOn) return;
    if (this.member.arc !== "empty" || this.hasBegun) this.timer.soon(delayMs);
    else if (this.member.peers.otherNodes.length > 0) this.timer.soon(FIRST_ROUND_DELAY_MS);
  }

  /** A node that has agreed with nobody yet is the newcomer, and it is for the newcomer to ask. */
  met(node: NodeId): void {
    this.agreed.delete(node);
    // Only a new agreement lets an arc grow.
    if (this.member.isGrowing && node === this.member.config.node) this.agreed.clear();
    this.soon(this.agreed.size === 0 && this.member.arc !== "empty" ? 0 : undefined);
  }

  /** Gossip has brought ops, so other nodes probably lack them too. */
  caughtUp(): void {
    this.soon(CATCH_UP_DELAY_MS);
  }

  /** A publish has brought ops. */
  notePublishing(): void {
    this.isPublishing = true;
  }

  now(): void {
    if (this.round(Infinity)) this.timer.soon();
  }

  answer(node: NodeId, step: Exclude<GossipStep, { phase: "offer" | "taken" }>): void {
    if (step.phase === "agreed") return this.agree(node, step.digest);
    if (step.phase === "want") return this.sendOps(node, step.hashes);
    if (step.phase === "digest" && !this.isOn) return this.say(node, { phase: "agreed", digest: step.digest });
    const summary = this.shared.with(node);
    if (step.phase === "sectors") return this.listHashes(node, summary, summary.differingFrom(step.digests));
    if (step.phase === "hashes") return this.exchange(node, summary, step);
    if (step.digest !== summary.digest) return this.say(node, { phase: "sectors", digests: summary.sectorDigests() });
    this.agree(node, step.digest);
    this.say(node, { phase: "agreed", digest: step.digest });
  }

  private get isOn(): boolean {
    const { member } = this;
    return member.isRunning && member.config.gossip && member.config.arcs !== "empty";
  }

  /** While ops are on their way to all, any two nodes differ, and to find out how would only hold both up. */
  private tick(): boolean {
    const waits = this.isPublishing && this.hasBegun && this.roundsLeftOut < (this.member.config.gossipPatience ?? 0);
    this.isPublishing = false;
    this.roundsLeftOut = waits ? this.roundsLeftOut + 1 : 0;
    if (!waits) return this.round(PARTNERS_PER_ROUND);
    this.timer.soon();
    return false;
  }

  private round(partnerCount: number): boolean {
    if (!this.isOn) return false;
    this.hasBegun = true;
    const { peers, arc } = this.member;
    const unsure = (arc === "empty" ? peers.otherNodes : peers.partners())
      .map((node) => ({ node, digest: this.shared.with(node).digest }))
      .filter(({ node, digest }) => this.agreed.get(node) !== digest);
    // Each node starts at a place of its own, or all would ask the same few.
    this.turn ||= this.member.location;
    for (let asked = 0; asked < Math.min(partnerCount, unsure.length); asked++) {
      const { node, digest } = unsure[this.turn++ % unsure.length];
      this.say(node, { phase: "digest", digest });
    }
    return unsure.length > 0;
  }

  private agree(node: NodeId, digest: string): void {
    this.agreed.set(node, digest);
    this.member.growArc();
  }

  private listHashes(node: NodeId, summary: OpSummary, sectors: number[]): void {
    if (sectors.length === 0) return this.agree(node, summary.digest);
    const inLimbo = [...this.member.shard.limbo.keys()].filter((hash) => sectors.includes(sectorOf(hash)));
    this.say(node, { phase: "hashes", sectors, hashes: [...summary.hashesIn(sectors), ...inLimbo] });
  }

  private exchange(
    node: NodeId,
    summary: OpSummary,
    { sectors, hashes }: { sectors: number[]; hashes: OpHash[] },
  ): void {
    const theirs = new Set(hashes);
    const lacking = summary.hashesIn(sectors).filter((hash) => !theirs.has(hash));
    this.sendOps(node, lacking);
    const wanted = hashes.filter((hash) => !this.member.shard.has(hash));
    if (wanted.length > 0) this.say(node, { phase: "want", hashes: wanted });
  }

  /** Oldest first, so that the receiver seldom waits for a dependency. */
  private sendOps(node: NodeId, hashes: OpHash[]): void {
    const ops = hashes
      .flatMap((hash) => this.member.shard.integrated.get(hash) ?? [])
      .sort((a, b) => timeOf(a) - timeOf(b));
    for (let start = 0; start < ops.length; start += OPS_PER_MESSAGE) {
      this.member.messenger.send(node, { type: "gossip-ops", ops: ops.slice(start, start + OPS_PER_MESSAGE) });
    }
  }

  private say(node: NodeId, step: GossipStep): void {
    this.member.messenger.send(node, { type: "gossip-summary", step });
  }
}
