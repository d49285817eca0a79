import type { NodeId } from "../../network/index.js";
import type { Op } from "../../protocol/index.js";
import { append } from "../base/append.js";
import { Workflow } from "../work/workflow.js";
import type { Member } from "./member.js";

/** Takes an author's ops to their authorities, this node included. */
export class Publisher {
  readonly workflow: Workflow<readonly Op[]>;

  /** Own ops enter the shard only through `hold`, so that pausing this stage also keeps them out of gossip. */
  constructor(
    private readonly member: Pick<Member, "runtime" | "config" | "peers" | "messenger">,
    hold: (ops: Op[]) => void,
  ) {
    this.workflow = new Workflow(member.runtime.stages, "publishing", "together", (commits) => {
      const ops = commits.flat();
      if (member.config.publish) this.sendOnce(ops);
      hold(ops);
    });
  }

  get unpublished(): Op[] {
    return this.workflow.waiting.flat();
  }

  publish(ops: readonly Op[]): void {
    this.workflow.push(ops);
  }

  /** Sends ops without keeping them in this node's shard, so gossip will not send them again. */
  sendOnce(ops: Op[]): void {
    for (const [node, batch] of this.byAuthority(ops))
      this.member.messenger.send(node, { type: "publish", ops: batch });
  }

  private byAuthority(ops: Op[]): Map<NodeId, Op[]> {
    const { peers } = this.member;
    if (!peers.hasPartialArcs) return new Map(peers.fullNodes.map((node) => [node, ops]));
    const batches = new Map<NodeId, Op[]>();
    for (const op of ops) for (const node of peers.authoritiesFor(op.basis)) append(batches, node, op);
    return batches;
  }
}
