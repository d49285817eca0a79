import { Buffer } from "node:buffer";
import { entryHashOf, type LinkableHash, type Op, type OpHash } from "../../protocol/index.js";
import { isGenuine } from "../validation/genuine.js";
import { validateOp } from "../validation/peer-validation.js";
import { Workflow } from "../work/workflow.js";
import { MissingDependencyList } from "./missing.js";
import type { HeldOp } from "./shard.js";
import type { Space } from "./space.js";
import { warrantForks, warrantInvalid } from "./warrants.js";

/** An op's way from arriving at a node, through validation, to being served. */
export class Intake {
  readonly missing: MissingDependencyList;
  private readonly validation: Workflow<HeldOp>;
  private readonly integration: Workflow<HeldOp>;

  constructor(private readonly space: Space) {
    const { stages } = space.conductor;
    this.validation = new Workflow(stages, "validation", "together", (batch) => this.validate(batch));
    this.integration = new Workflow(stages, "integration", "together", (batch) => this.integrate(batch));
    this.missing = new MissingDependencyList(space, (held) => this.validation.push(held));
  }

  /** Puts new ops in limbo, and returns their hashes. A counterfeit proves nothing about anyone, so it is dropped. */
  admit(ops: readonly Op[]): OpHash[] {
    const { space } = this;
    const admitted: OpHash[] = [];
    const receivedAt = space.env.clock.nowUs();
    for (const received of ops) {
      if (space.shard.has(received.hash)) continue;
      const op = this.withKnownAction(received);
      if (!isGenuine(space.codec, op)) {
        const reason = "Its signature or a hash does not fit its content";
        space.env.record?.({ type: "op-dropped", dna: space.dna, op: op.hash, reason });
        space.env.log("warn", `Dropped the counterfeit ${op.type} op ${op.hash}`);
        continue;
      }
      const held: HeldOp = { op, state: "queued", status: null, receivedAt, integratedAt: null };
      space.shard.limbo.set(op.hash, held);
      space.noteContent(op);
      this.validation.push(held);
      this.wakeDependents(op);
      admitted.push(op.hash);
    }
    return admitted;
  }

  /** Something about this op has become known, which others may have been waiting for. */
  wakeDependents(op: Op): void {
    if (op.type === "Warrant" || this.missing.isEmpty) return;
    const hashes: (LinkableHash | null)[] = [op.signed.hash, entryHashOf(op.signed.action), op.basis];
    for (const hash of hashes) if (hash) this.missing.arrived(hash);
  }

  close(): void {
    this.validation.close();
    this.integration.close();
    this.missing.timer.stop();
  }

  /** The ops of one action come off a socket as copies. Sharing one copy checks its signature once. */
  private withKnownAction(op: Op): Op {
    if (op.type === "Warrant") return op;
    const known = this.space.shard.content.actions.get(op.signed.hash);
    if (!known || known === op.signed || Buffer.compare(known.signature, op.signed.signature) !== 0) return op;
    return { ...op, signed: known };
  }

  private async validate(batch: HeldOp[]): Promise<void> {
    const { space } = this;
    const validated: OpHash[] = [];
    for (const held of batch) {
      const judging = validateOp(space, held.op);
      const outcome = judging instanceof Promise ? await judging : judging;
      if (outcome.kind === "unresolved" || outcome.kind === "failed") {
        this.missing.park(held, outcome);
        continue;
      }
      held.state = "validated";
      held.status = outcome.kind === "valid" ? "Valid" : "Rejected";
      held.reason = outcome.kind === "invalid" ? outcome.reason : undefined;
      held.missing &&= undefined;
      validated.push(held.op.hash);
      this.integration.push(held);
    }
    if (validated.length > 0) space.env.record?.({ type: "ops-validated", dna: space.dna, ops: validated });
  }

  private integrate(batch: HeldOp[]): void {
    const { space } = this;
    const ops = batch.map(({ op }) => op);
    const rejections: [OpHash, string][] = [];
    for (const { op, reason } of batch) if (reason !== undefined) rejections.push([op.hash, reason]);
    space.keep({ type: "space-integrated", dna: space.dna, atUs: space.env.clock.nowUs(), ops, rejections });
    space.integrated(ops);
    space.receipts.owe(ops);
    for (const { op, reason } of batch) {
      if (reason !== undefined) warrantInvalid(space, op, reason);
      else if (op.type === "RegisterAgentActivity" && space.behaviour.warrantsForks) warrantForks(space, op);
    }
  }
}
