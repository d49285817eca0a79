import type { NodeId } from "../../network/index.js";
import type { Peers } from "../peers/peers.js";
import { OpSummary } from "./op-summary.js";
import type { Shard } from "./shard.js";

/** For each partner, the ops held here for which both are authorities. Kept up as ops come, until the peers change. */
export class SharedOps {
  private readonly byNode = new Map<NodeId, OpSummary>();
  private peersVersion = -1;
  private sorted = 0;

  constructor(
    private readonly shard: Shard,
    private readonly peers: Peers,
  ) {}

  with(node: NodeId): OpSummary {
    const { shard, peers } = this;
    if (!peers.hasPartialArcs) return shard.summary;
    if (this.peersVersion !== peers.version) {
      this.byNode.clear();
      this.peersVersion = peers.version;
      this.sorted = 0;
    }
    for (; this.sorted < shard.inOrder.length; this.sorted++) {
      const { hash, basis } = shard.inOrder[this.sorted];
      if (peers.isOwnShare(basis)) for (const partner of peers.authoritiesFor(basis)) this.of(partner).add(hash);
    }
    return this.of(node);
  }

  private of(node: NodeId): OpSummary {
    let summary = this.byNode.get(node);
    if (!summary) this.byNode.set(node, (summary = new OpSummary()));
    return summary;
  }
}
