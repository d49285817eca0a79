import type { NodeId, PeerInfo } from "../../network/index.js";
import type { AgentKey, LinkableHash, Timestamp } from "../../protocol/index.js";
import type { Clock } from "../base/environment.js";
import type { Placed } from "./locations.js";
import { Ring } from "./ring.js";

const CONNECTION_IDLE_US = 60_000_000;

interface NodeLists {
  others: NodeId[];
  full: NodeId[];
  isFull: Set<NodeId>;
}

/** Who else is in one DNA's network, and what each of them holds. */
export class Peers {
  /** Counts the changes to who holds what. */
  version = 0;
  readonly blocked = new Set<AgentKey>();
  /** The peers whose conductors have gone down, with the time of that news, and whether a request has found it out. */
  private readonly down = new Map<AgentKey, { peer: PeerInfo; sinceUs: Timestamp; isFoundOut: boolean }>();
  private readonly byAgent = new Map<AgentKey, PeerInfo>();
  private readonly ring: Ring;
  private cachedLists: NodeLists | null = null;

  constructor(
    private readonly self: NodeId,
    redundancy: number,
  ) {
    this.ring = new Ring(self, redundancy);
  }

  get hasPartialArcs(): boolean {
    return !this.ring.isEmpty;
  }

  /** Other nodes that can be reached. */
  get otherNodes(): readonly NodeId[] {
    return this.lists.others;
  }

  get fullNodes(): readonly NodeId[] {
    return this.lists.full;
  }

  all(): PeerInfo[] {
    return [...this.byAgent.values()];
  }

  /** False if it knew all this about the peer already. */
  update(peer: PeerInfo, nowUs: Timestamp): boolean {
    const known = this.byAgent.get(peer.agent);
    if (known?.node === peer.node && known.arc === peer.arc && known.isOnline === peer.isOnline) return false;
    if (known && this.isOnRing(known)) this.ring.remove(known);
    this.byAgent.set(peer.agent, peer);
    if (peer.isDown) this.down.set(peer.agent, { peer, sinceUs: nowUs, isFoundOut: false });
    else this.down.delete(peer.agent);
    this.version++;
    if (this.isOnRing(peer)) this.ring.add(peer);
    // Most changes in a large network are of partial arcs, and the ring has seen to those.
    if (peer.arc !== "partial" || (known && known.arc !== "partial")) this.cachedLists = null;
    return true;
  }

  block(agent: AgentKey): void {
    const known = this.byAgent.get(agent);
    if (known && this.isOnRing(known)) this.ring.remove(known);
    this.blocked.add(agent);
    this.version++;
    this.cachedLists = null;
  }

  /** A node is shut out when all its agents are. */
  isShutOut(node: NodeId): boolean {
    if (this.blocked.size === 0 || ![...this.blocked].some((agent) => this.byAgent.get(agent)?.node === node))
      return false;
    return this.all().every((peer) => peer.node !== node || this.blocked.has(peer.agent));
  }

  nodeOf(agent: AgentKey): NodeId | undefined {
    const peer = this.byAgent.get(agent);
    return peer && this.isReachable(peer) ? peer.node : undefined;
  }

  /** Nobody is told when a conductor goes down, so its agents are still sought there. */
  lastNodeOf(agent: AgentKey): NodeId | undefined {
    const peer = this.byAgent.get(agent);
    return peer?.isDown && !this.blocked.has(agent) ? peer.node : this.nodeOf(agent);
  }

  isDown(node: NodeId): boolean {
    return [...this.down.values()].some(({ peer }) => peer.node === node);
  }

  /** A request to the node has timed out. */
  timedOut(node: NodeId): void {
    for (const news of this.down.values()) if (news.peer.node === node) news.isFoundOut = true;
  }

  /** The authorities that are down and still asked, as Holochain does until its connection to one has timed out. */
  thoughtToBeUp(clock: Pick<Clock, "nowUs">): NodeId[] {
    const nodes = [...this.down.values()]
      .filter(({ peer, isFoundOut }) => peer.arc === "full" && !this.blocked.has(peer.agent) && !isFoundOut)
      .filter(({ sinceUs }) => clock.nowUs() - sinceUs < CONNECTION_IDLE_US)
      .map(({ peer }) => peer.node);
    return [...new Set(nodes)];
  }

  /** This node is left out, even if it is one of them. */
  authoritiesFor(basis: LinkableHash): readonly NodeId[] {
    if (this.ring.isEmpty) return this.fullNodes;
    return this.distinctOthers([...this.ring.nodesFor(basis), ...this.fullNodes]);
  }

  covers(node: NodeId, basis: LinkableHash): boolean {
    return this.lists.isFull.has(node) || this.ring.covers(node, basis);
  }

  isOwnShare(basis: LinkableHash): boolean {
    return this.ring.isOwnShare(basis) || this.lists.isFull.has(this.self);
  }

  ownShareOf<Item extends Placed>(items: readonly Item[]): readonly Item[] {
    return this.lists.isFull.has(this.self) ? items : this.ring.ownShareOf(items);
  }

  /** The nodes whose arcs overlap this node's. */
  partners(): readonly NodeId[] {
    if (this.ring.isEmpty) return this.fullNodes;
    const onRing = this.lists.isFull.has(this.self) ? this.ring.nodes() : this.ring.neighbours();
    return this.distinctOthers([...onRing, ...this.fullNodes]);
  }

  private get lists(): NodeLists {
    if (this.cachedLists) return this.cachedLists;
    const reachable = this.all().filter((peer) => peer.arc !== "partial" && this.isReachable(peer));
    const full = reachable.filter((peer) => peer.arc === "full").map((peer) => peer.node);
    const others = this.distinctOthers(reachable.map((peer) => peer.node));
    return (this.cachedLists = { others, full: this.distinctOthers(full), isFull: new Set(full) });
  }

  private distinctOthers(nodes: NodeId[]): NodeId[] {
    return [...new Set(nodes)].filter((node) => node !== this.self);
  }

  private isReachable(peer: PeerInfo): boolean {
    return peer.isOnline && !this.blocked.has(peer.agent);
  }

  private isOnRing(peer: PeerInfo): boolean {
    return peer.arc === "partial" && this.isReachable(peer);
  }
}
