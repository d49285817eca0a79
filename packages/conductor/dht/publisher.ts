import type { NodeId } from "../../network/index.js";
import type { Op } from "../../protocol/index.js";
import { Workflow } from "../work/workflow.js";
import type { Space } from "./space.js";

/** Takes an author's ops to their authorities, this node included. */
export class Publisher {
  private readonly workflow: Workflow<readonly Op[]>;

  constructor(private readonly space: Space) {
    this.workflow = new Workflow(space.conductor.stages, "publishing", "together", (commits) =>
      this.run(commits.flat()),
    );
  }

  get unpublished(): Op[] {
    return this.workflow.waiting.flat();
  }

  publish(ops: readonly Op[]): void {
    this.workflow.push(ops);
  }

  /** Sends without holding, so nothing sends them again. */
  sendOnce(ops: Op[]): void {
    for (const [node, batch] of this.byAuthority(ops)) this.space.send(node, { type: "publish", ops: batch });
  }

  close(): void {
    this.workflow.close();
  }

  // Own ops enter the shard only here, so that pausing this stage also keeps them out of gossip.
  private run(ops: Op[]): void {
    const { space } = this;
    if (space.config.publish) this.sendOnce(ops);
    space.integrated(space.holdOwn(ops));
  }

  private byAuthority(ops: Op[]): Map<NodeId, Op[]> {
    const { peers } = this.space;
    if (!peers.hasPartialArcs) return new Map(peers.fullNodes.map((node) => [node, ops]));
    const batches = new Map<NodeId, Op[]>();
    for (const op of ops) {
      for (const node of peers.authoritiesFor(op.basis)) {
        const batch = batches.get(node);
        if (batch) batch.push(op);
        else batches.set(node, [op]);
      }
    }
    return batches;
  }
}
