import { Buffer } from "node:buffer";
import { entryHashOf, type LinkableHash, type Op, type OpHash } from "../../protocol/index.js";
import { isPromise, type Eventual } from "../../ribosome/index.js";
import type { DhtReader } from "../dht/cascade.js";
import { isGenuine } from "../dht/genuine.js";
import type { HeldOp } from "../dht/shard.js";
import { Workflow } from "../work/workflow.js";
import { MissingDependencyList } from "./missing.js";
import { validateOp, type Outcome } from "./peer-validation.js";
import { validateWarrant } from "./warrant-validation.js";

/** An op's way from arriving at a node, through validation, to being served. */
export class Intake {
  readonly missing: MissingDependencyList;
  private readonly validation: Workflow<HeldOp>;
  private readonly integration: Workflow<HeldOp>;

  constructor(
    private readonly space: DhtReader,
    integrate: (batch: HeldOp[]) => void,
  ) {
    const { stages } = space.runtime;
    this.validation = new Workflow(stages, "validation", "together", (batch) => this.validate(batch));
    this.integration = new Workflow(stages, "integration", "together", integrate);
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

  judge(op: Op): Eventual<Outcome> {
    if (op.type !== "Warrant") return validateOp(this.space, op);
    return validateWarrant(this.space, op.signed.warrant, (cited) => this.admit([cited]));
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
      const judging = this.judge(held.op);
      const outcome = isPromise(judging) ? await judging : judging;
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
}
