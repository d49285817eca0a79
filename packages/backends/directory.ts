import type { NodeId, PeerInfo } from "../network/index.js";

/** Who is where, as the bootstrap servers would know it. Its methods return the news that conductors must be told. */
export class Directory {
  readonly #peers = new Map<string, PeerInfo>();
  readonly #servers = new Map<NodeId, string | undefined>();
  /** Those that have been online together with another node of their DNA. */
  readonly #accompanied = new Set<string>();

  /** A node starts, and is told who is at its bootstrap server. */
  join(node: NodeId, bootstrapServer: string | undefined): PeerInfo[] {
    this.#servers.set(node, bootstrapServer);
    return [...this.#peers.values()].filter((peer) => this.meet(node, peer.node));
  }

  /** Whether news of the one reaches the other. */
  meet(one: NodeId, other: NodeId): boolean {
    return this.#servers.get(one) === this.#servers.get(other);
  }

  /** On Holochain only gossip fills an arc, so nobody waits for an agent that has gone down without meeting anyone. */
  announce(announced: PeerInfo): PeerInfo[] {
    const key = announced.dna + announced.agent;
    const wasAlone = announced.isDown && !this.#accompanied.has(key);
    const peer: PeerInfo = wasAlone ? { ...announced, arc: "empty" } : announced;
    this.#peers.set(key, peer);
    if (peer.isOnline) this.#noteCompanyOf(peer);
    return [peer];
  }

  /** For a node that ended without saying so. */
  markDown(node: NodeId): PeerInfo[] {
    return [...this.#peers.values()]
      .filter((peer) => peer.node === node && peer.isOnline)
      .flatMap((peer) => this.announce({ ...peer, isOnline: false, isDown: true }));
  }

  #noteCompanyOf({ dna, agent, node }: PeerInfo): void {
    for (const [key, other] of this.#peers) {
      if (other.dna === dna && other.isOnline && other.node !== node && this.meet(node, other.node))
        this.#accompanied.add(key).add(dna + agent);
    }
  }
}
