import type { NodeId, PeerInfo } from "../network/index.js";

/** Who is where, as a bootstrap server would know it. Its methods return what every conductor must now be told. */
export class Directory {
  readonly #peers = new Map<string, PeerInfo>();

  /** What a conductor is told when it starts. */
  all(): PeerInfo[] {
    return [...this.#peers.values()];
  }

  announce(peer: PeerInfo): PeerInfo[] {
    this.#peers.set(peer.dna + peer.agent, peer);
    return [peer];
  }

  /** For a node that ended without saying so. */
  markDown(node: NodeId): PeerInfo[] {
    return this.all()
      .filter((peer) => peer.node === node && peer.isOnline)
      .flatMap((peer) => this.announce({ ...peer, isOnline: false, isDown: true }));
  }
}
