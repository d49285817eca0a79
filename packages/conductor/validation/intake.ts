import { Buffer } from "node:buffer";
import type { Op, OpHash } from "../../protocol/index.js";
import type { DhtReader } from "../dht/cascade.js";
import { isGenuine } from "../dht/genuine.js";
import type { HeldOp } from "../dht/shard.js";
import { Workflow } from "../work/workflow.js";
import { Judge } from "./judge.js";
import { ValidationLoops } from "./validation-loops.js";

/** An op's way from arriving at a node, through validation, to being served. */
export class Intake {
  readonly judge: Judge;
  readonly validation: ValidationLoops;
  private readonly integration: Workflow<HeldOp>;

  constructor(
    private readonly space: DhtReader,
    integrate: (batch: HeldOp[]) => void,
  ) {
    this.judge = new Judge(space, (cited) => this.admit([cited]));
    this.validation = new ValidationLoops(space, this.judge, (held) => this.integration.push(held));
    this.integration = new Workflow(space.runtime.stages, "integration", "together", integrate);
  }

  /** Puts new ops in limbo, and returns their hashes. A counterfeit proves nothing about anyone, so it is dropped. */
  admit(ops: readonly Op[], isPublished: boolean = false): OpHash[] {
    const { space } = this;
    const admitted: OpHash[] = [];
    const receivedAt = space.env.clock.nowUs();
    for (const received of ops) {
      const known = space.shard.limbo.get(received.hash);
      if (known) known.isPublished ||= isPublished;
      if (space.shard.has(received.hash)) continue;
      const op = this.withKnownAction(received);
      if (!isGenuine(space.codec, op)) {
        const reason = "Its signature or a hash does not fit its content";
        space.env.record?.({ type: "op-dropped", dna: space.dna, op: op.hash, reason });
        space.env.log("warn", `Dropped the counterfeit ${op.type} op ${op.hash}`);
        continue;
      }
      const held: HeldOp = { op, state: "queued", status: null, receivedAt, integratedAt: null, isPublished };
      space.shard.limbo.set(op.hash, held);
      space.noteContent(op);
      this.validation.push(held);
      this.validation.wakeDependents(op);
      admitted.push(op.hash);
    }
    return admitted;
  }

  close(): void {
    this.validation.close();
    this.integration.close();
  }

  /** The ops of one action come off a socket as copies. Sharing one copy checks its signature once. */
  private withKnownAction(op: Op): Op {
    if (op.type === "Warrant") return op;
    const known = this.space.shard.content.actions.get(op.signed.hash);
    if (!known || known === op.signed || Buffer.compare(known.signature, op.signed.signature) !== 0) return op;
    return { ...op, signed: known };
  }
}
