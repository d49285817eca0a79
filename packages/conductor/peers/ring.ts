import type { NodeId, PeerInfo } from "../../network/index.js";
import { hashLocation, type Hash } from "../../protocol/index.js";

/** The agents with partial arcs, by location. A basis belongs to the next few agents from its own location on. */
export class Ring {
  private readonly locations: number[] = [];
  private readonly peers: PeerInfo[] = [];

  constructor(private readonly redundancy: number) {}

  get isEmpty(): boolean {
    return this.peers.length === 0;
  }

  add(peer: PeerInfo): void {
    const location = hashLocation(peer.agent);
    let index = this.firstFrom(location);
    // Every node must order agents at one location alike.
    while (this.locations[index] === location && this.peers[index].agent < peer.agent) index++;
    this.locations.splice(index, 0, location);
    this.peers.splice(index, 0, peer);
  }

  remove(peer: PeerInfo): void {
    const index = this.peers.indexOf(peer);
    this.locations.splice(index, 1);
    this.peers.splice(index, 1);
  }

  nodes(): NodeId[] {
    return this.peers.map((peer) => peer.node);
  }

  nodesFor(basis: Hash): NodeId[] {
    return this.span(this.firstFrom(hashLocation(basis)), this.redundancy);
  }

  covers(node: NodeId, basis: Hash): boolean {
    const { length } = this.peers;
    const first = this.firstFrom(hashLocation(basis));
    for (let step = 0; step < Math.min(this.redundancy, length); step++) {
      if (this.peers[(first + step) % length].node === node) return true;
    }
    return false;
  }

  neighboursOf(node: NodeId): NodeId[] {
    const reach = this.redundancy - 1;
    return this.peers.flatMap((peer, index) => (peer.node === node ? this.span(index - reach, 2 * reach + 1) : []));
  }

  private span(start: number, count: number): NodeId[] {
    const { length } = this.peers;
    const nodes: NodeId[] = [];
    for (let step = 0; step < Math.min(count, length); step++) {
      nodes.push(this.peers[(((start + step) % length) + length) % length].node);
    }
    return nodes;
  }

  private firstFrom(location: number): number {
    let [low, high] = [0, this.locations.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.locations[middle] < location) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
