import { entryHashOf, type ChainOp, type Op, type OpHash } from "../../protocol/index.js";
import { isPromise, type Eventual } from "../../ribosome/index.js";
import type { DhtReader } from "../dht/cascade.js";
import type { HeldOp } from "../dht/shard.js";
import { Workflow } from "../work/workflow.js";
import type { Judge, Outcome } from "./judge.js";
import { MissingDependencyList, queriesFor } from "./missing.js";
import { Stall } from "./stall.js";

const SYSTEM_SLEEP_MS = 10_000;
const AUTHORITIES_ASKED = { system: 3, app: 1 };

type Loop = "system" | "app";

/** Takes each op in limbo through system validation and then the DNA's own, with Holochain's waits. */
export class ValidationLoops {
  private readonly queue: Workflow<HeldOp>;
  private readonly missing: MissingDependencyList;
  private readonly stalls: Record<Loop, Stall>;
  /** The loops in which this pass has left an op without a verdict. */
  private readonly unfinished = new Set<Loop>();

  constructor(
    private readonly space: DhtReader,
    private readonly judge: Judge,
    private readonly conclude: (held: HeldOp) => void,
  ) {
    const startPass = (heldBack: HeldOp[]): void => {
      for (const held of heldBack) this.push(held);
      if (this.queue.waiting.length === 0) this.endPass();
    };
    this.queue = new Workflow(space.runtime.stages, "validation", "together", (batch) => this.pass(batch));
    this.stalls = {
      system: new Stall(space.env, () => SYSTEM_SLEEP_MS, startPass),
      app: new Stall(space.env, (stuckCount) => Math.max(100, 3000 - 100 * stuckCount), startPass),
    };
    this.missing = new MissingDependencyList(space, {
      found: (dependents) => this.retry(dependents),
      missed: (dependents) => {
        for (const held of dependents) if (held.state === "waiting") this.stalls[loopOf(held)].stuck.add(held);
        this.endPass();
      },
    });
  }

  push(held: HeldOp): void {
    held.state = "queued";
    held.reason = held.missing = undefined;
    this.queue.push(held);
  }

  /** Something about this op has become known, which others may have been waiting for. */
  wakeDependents(op: Op): void {
    if (op.type === "Warrant" || this.missing.isEmpty) return;
    for (const hash of [op.signed.hash, entryHashOf(op.signed.action), op.basis]) if (hash) this.missing.arrived(hash);
  }

  /** The network has changed, so what was missing may now be had. */
  retrySoon(): void {
    if (!this.missing.isEmpty) this.missing.timer.soon();
    for (const stall of Object.values(this.stalls)) stall.cutShort();
  }

  close(): void {
    this.queue.close();
    this.missing.timer.stop();
    for (const stall of Object.values(this.stalls)) stall.stop();
  }

  private async pass(batch: HeldOp[]): Promise<void> {
    const validated: OpHash[] = [];
    for (const held of batch) {
      const judging = this.advance(held);
      const outcome = isPromise(judging) ? await judging : judging;
      if (outcome === null) continue;
      if (outcome.kind === "unresolved" || outcome.kind === "failed") {
        this.park(held, outcome);
        continue;
      }
      held.state = "validated";
      held.status = outcome.kind === "valid" ? "Valid" : "Rejected";
      if (outcome.kind === "invalid") held.reason = outcome.reason;
      validated.push(held.op.hash);
      this.conclude(held);
    }
    if (validated.length > 0) this.space.env.record?.({ type: "ops-validated", dna: this.space.dna, ops: validated });
    this.endPass();
  }

  /** Null if a loop that it must pass is asleep. */
  private advance(held: HeldOp): Eventual<Outcome | null> {
    const { op } = held;
    if (!held.isSystemValid) {
      if (this.stalls.system.holdsBack(held)) return null;
      const verdict = this.judge.system(op);
      if (verdict.kind !== "valid" || op.type === "Warrant") return verdict;
      held.isSystemValid = true;
    }
    return this.stalls.app.holdsBack(held) ? null : this.judge.app(op as ChainOp);
  }

  /** An op whose validator failed waits for nothing: as in Holochain, it stays in limbo. */
  private park(held: HeldOp, outcome: Outcome & { kind: "unresolved" | "failed" }): void {
    const { env, dna } = this.space;
    const queries = outcome.kind === "failed" ? [] : queriesFor(outcome.dependencies);
    held.state = "waiting";
    held.missing = queries.map(({ basis }) => basis);
    env.record?.({ type: "op-waiting", dna, op: held.op.hash, missing: held.missing });
    if (outcome.kind === "failed") {
      held.reason = outcome.error;
      env.log("error", `Cannot validate the op ${held.op.hash}: ${outcome.error}`);
    }
    // Holochain waits for the fetch of what its own checks need, and sleeps only if that fails. For what a zome has
    // asked for, it sleeps at once.
    const loop = loopOf(held);
    const isZomes = loop === "app" && this.judge.canAskZome(held.op as ChainOp);
    if (isZomes) this.stalls.app.stuck.add(held);
    if (isZomes || loop === "system") this.unfinished.add(loop);
    for (const query of queries) this.missing.add(held, query, AUTHORITIES_ASKED[isZomes ? "app" : "system"]);
  }

  private retry(dependents: Iterable<HeldOp>): void {
    for (const held of dependents) {
      if (held.state !== "waiting") continue;
      this.push(held);
      this.stalls[loopOf(held)].unstick(held);
    }
  }

  /** Holochain has no partial arcs yet. With them most dependencies must be fetched, and no node stalls for that. */
  private endPass(): void {
    if (this.space.arc === "partial") return;
    for (const loop of ["system", "app"] as const) this.stalls[loop].endPass(this.unfinished.delete(loop));
  }
}

function loopOf({ isSystemValid }: HeldOp): Loop {
  return isSystemValid ? "app" : "system";
}
