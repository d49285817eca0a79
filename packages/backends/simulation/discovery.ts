import type { ConductorCore } from "../../conductor/index.js";
import type { NodeId, PeerInfo } from "../../network/index.js";
import { Directory } from "../directory.js";

/** Tells conductors of each other between steps. Who knows whom is no part of the schedule. */
export class Discovery {
  readonly #directory = new Directory();
  #news: PeerInfo[] = [];

  constructor(private readonly nodes: ReadonlyMap<NodeId, { conductor?: ConductorCore }>) {}

  announce(peer: PeerInfo): void {
    this.#news.push(...this.#directory.announce(peer));
  }

  markDown(node: NodeId): void {
    this.#news.push(...this.#directory.markDown(node));
  }

  /** What a node is told when it starts. */
  join(node: NodeId, bootstrapServer: string | undefined): PeerInfo[] {
    return this.#directory.join(node, bootstrapServer);
  }

  spread(): void {
    while (this.#news.length > 0) {
      const news = this.#news;
      this.#news = [];
      for (const [id, { conductor }] of this.nodes)
        conductor?.updatePeers(news.filter((peer) => this.#directory.meet(id, peer.node)));
    }
  }
}
