import type { ChainOp, Op, Verdict } from "../../protocol/index.js";
import { isPromise, type Eventual } from "../../ribosome/index.js";
import { holochainText } from "../base/errors.js";
import { Cascade, type DhtReader } from "../dht/cascade.js";
import { appValidate, subjectOf } from "./app.js";
import { checkOp, type Context } from "./system-checks.js";
import { validateWarrant } from "./warrant-validation.js";

/** A validator that fails gives no verdict. */
export type Outcome = Verdict | { kind: "failed"; error: string };

/** Judges ops that came from other nodes, by what this node has now. It never waits for the network. */
export class Judge {
  private readonly cascade: Cascade;
  private readonly context: Context;

  /** `admit` is given an op that a warrant cites and this node must validate for itself. */
  constructor(
    private readonly space: DhtReader,
    private readonly admit: (cited: ChainOp) => void,
  ) {
    const { codec, dna, behaviour, shard } = space;
    this.cascade = new Cascade(space, null);
    this.context = { codec, dna, behaviour, action: (hash) => shard.content.actions.get(hash) };
  }

  system(op: Op): Verdict {
    return op.type === "Warrant"
      ? validateWarrant(this.space, op.signed.warrant, this.admit)
      : checkOp(op, this.context);
  }

  app(op: ChainOp): Eventual<Outcome> {
    const { space, cascade } = this;
    const [agent] = space.chains.keys();
    try {
      const judging = appValidate({ space, cascade, agent }, op);
      return isPromise(judging) ? judging.catch(failed) : judging;
    } catch (error) {
      return failed(error);
    }
  }

  /** False while it is not known which zome judges the op. */
  canAskZome(op: ChainOp): boolean {
    return typeof subjectOf(op, this.context) !== "string";
  }

  async accepts(op: Op): Promise<boolean> {
    return this.system(op).kind === "valid" && (op.type === "Warrant" || (await this.app(op)).kind === "valid");
  }
}

function failed(error: unknown): Outcome {
  return { kind: "failed", error: holochainText(error) };
}
