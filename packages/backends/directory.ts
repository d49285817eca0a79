import type { NodeId, PeerInfo } from "../network/index.js";

/** Who is where, as the bootstrap servers would know it. Its methods return the news that conductors must be told. */
export class Directory {
  readonly #peers = new Map<string, PeerInfo>();
  readonly #servers = new Map<NodeId, string | undefined>();

  /** A node starts, and is told who is at its bootstrap server. */
  join(node: NodeId, bootstrapServer: string | undefined): PeerInfo[] {
    this.#servers.set(node, bootstrapServer);
    return [...this.#peers.values()].filter((peer) => this.meet(node, peer.node));
  }

  /** Whether news of the one reaches the other. */
  meet(one: NodeId, other: NodeId): boolean {
    return this.#servers.get(one) === this.#servers.get(other);
  }

  announce(peer: PeerInfo): PeerInfo[] {
    this.#peers.set(peer.dna + peer.agent, peer);
    return [peer];
  }

  /** For a node that ended without saying so. */
  markDown(node: NodeId): PeerInfo[] {
    return [...this.#peers.values()]
      .filter((peer) => peer.node === node && peer.isOnline)
      .flatMap((peer) => this.announce({ ...peer, isOnline: false, isDown: true }));
  }
}
