import type { NodeId, PeerInfo } from "../../network/index.js";
import { hashLocation, type Hash } from "../../protocol/index.js";
import { byLocation, firstFrom, type Placed } from "./locations.js";

/** The agents with partial arcs, by location. A basis belongs to the next few agents from its own location on. */
export class Ring {
  private readonly locations: number[] = [];
  private readonly peers: PeerInfo[] = [];

  private own: PeerInfo[] = [];
  /** The arcs of this node's own agents, each from after its start to its end. Worked out when needed. */
  private ownArcs: { start: number; end: number }[] | null = null;

  constructor(
    private readonly self: NodeId,
    private readonly redundancy: number,
  ) {}

  get isEmpty(): boolean {
    return this.peers.length === 0;
  }

  add(peer: PeerInfo): void {
    const location = hashLocation(peer.agent);
    let index = firstFrom(this.locations, location);
    // Every node must order agents at one location alike.
    while (this.locations[index] === location && this.peers[index].agent < peer.agent) index++;
    this.locations.splice(index, 0, location);
    this.peers.splice(index, 0, peer);
    if (peer.node === this.self) this.own.push(peer);
    this.ownArcs = null;
  }

  remove(peer: PeerInfo): void {
    const index = this.indexOf(peer);
    this.locations.splice(index, 1);
    this.peers.splice(index, 1);
    this.own = this.own.filter((other) => other !== peer);
    this.ownArcs = null;
  }

  nodes(): NodeId[] {
    return this.peers.map((peer) => peer.node);
  }

  nodesFor(basis: Hash): NodeId[] {
    return this.span(firstFrom(this.locations, hashLocation(basis)), this.redundancy);
  }

  covers(node: NodeId, basis: Hash): boolean {
    const { length } = this.peers;
    const first = firstFrom(this.locations, hashLocation(basis));
    for (let step = 0; step < Math.min(this.redundancy, length); step++) {
      if (this.peers[(first + step) % length].node === node) return true;
    }
    return false;
  }

  /** Gives what `covers` gives for this node, but faster. */
  isOwnShare(basis: Hash): boolean {
    if (this.locations.length <= this.redundancy) return this.own.length > 0;
    const location = hashLocation(basis);
    for (const { start, end } of this.arcs()) {
      if (start <= end ? start < location && location <= end : start < location || location <= end) return true;
    }
    return false;
  }

  /** Gives the items for which `isOwnShare` holds, by a search in their sorted locations. */
  ownShareOf<Item extends Placed>(items: readonly Item[]): readonly Item[] {
    if (this.locations.length <= this.redundancy) return this.own.length > 0 ? items : [];
    const { locations, indexes } = byLocation(items);
    const after = (location: number): number => firstFrom(locations, location + 1);
    const share = this.arcs().flatMap(({ start, end }) =>
      start <= end
        ? indexes.slice(after(start), after(end))
        : [...indexes.slice(0, after(end)), ...indexes.slice(after(start))],
    );
    return [...new Set(share)].sort((a, b) => a - b).map((index) => items[index]);
  }

  neighbours(): NodeId[] {
    const reach = this.redundancy - 1;
    return this.own.flatMap((peer) => this.span(this.indexOf(peer) - reach, 2 * reach + 1));
  }

  private arcs(): { start: number; end: number }[] {
    const { locations, redundancy } = this;
    return (this.ownArcs ??= this.own
      .map((peer) => this.indexOf(peer))
      .map((index) => ({ start: locations.at(index - redundancy) as number, end: locations[index] })));
  }

  private indexOf(peer: PeerInfo): number {
    return this.peers.indexOf(peer, firstFrom(this.locations, hashLocation(peer.agent)));
  }

  private span(start: number, count: number): NodeId[] {
    const { length } = this.peers;
    const nodes: NodeId[] = [];
    for (let step = 0; step < Math.min(count, length); step++) {
      nodes.push(this.peers[(((start + step) % length) + length) % length].node);
    }
    return nodes;
  }
}
