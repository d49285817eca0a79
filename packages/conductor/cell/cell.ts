import type { AgentKey, ChainRecord, ZomeCall } from "../../protocol/index.js";
import type { CellChange } from "../base/changes.js";
import { messageOf } from "../base/errors.js";
import type { Rehearsal } from "../chain/workspace.js";
import type { Occasion } from "../host/invocation.js";
import { Author } from "./author.js";
import { Commits } from "./commit.js";
import { Initializer } from "./init.js";
import { Schedules } from "./schedules.js";
import { callZome, type CellResponse } from "./zome-call.js";

export interface Rehearsed extends Rehearsal {
  response?: CellResponse;
  error?: string;
  /** What it had written when it ended, also if it failed. */
  records: ChainRecord[];
}

/** One agent running one DNA. */
export class Cell extends Author {
  readonly commits: Commits = new Commits(this, (zome, fn) => this.schedules.add(zome, fn));
  readonly initializer = new Initializer(this, this.commits);
  private readonly schedules = new Schedules(this, this.commits);

  /** The caller has checked the call's signature. Rejects with Holochain's text. */
  async call(call: ZomeCall, provenance: AgentKey, occasion: Occasion = { origin: "client" }): Promise<CellResponse> {
    if (!this.chain.isInitialized && !occasion.workspace?.isForInit) await this.initializer.ensure();
    return callZome(this, this.commits, call, provenance, occasion);
  }

  /** Runs a function and validates what it writes, and keeps nothing of it. The caller is its author by default. */
  async rehearse(
    call: Pick<ZomeCall, "zome" | "fn" | "payload">,
    { caller = this.id.agent, ...options }: { caller?: AgentKey } & Pick<Rehearsal, "overhear" | "skips"> = {},
  ): Promise<Rehearsed> {
    const workspace = this.newWorkspace();
    const rehearsal: Rehearsal = (workspace.rehearsal = { ...options, isCutShort: false });
    const ending = await this.call({ ...call, capSecret: null }, caller, { origin: "rehearsal", workspace }).then(
      (response) => ({ response }),
      (error: unknown) => ({ error: messageOf(error) }),
    );
    return { ...rehearsal, ...ending, records: workspace.records };
  }

  sendDirectSignal(agents: AgentKey[], payload: Uint8Array, capSecret: Uint8Array | null): void {
    for (const toAgent of agents) {
      const node = this.space.peers.nodeOf(toAgent);
      if (node !== undefined)
        this.space.messenger.send(node, {
          type: "direct-signal",
          fromAgent: this.id.agent,
          toAgent,
          payload,
          capSecret,
        });
    }
  }

  start(): void {
    if (this.isRunning) return;
    this.isRunning = true;
    this.runtime.env.record?.({ type: "cell-started", cell: this.id, dnaName: this.zomes.def.name });
    this.space.join(this.id.agent);
    const { integrated } = this.space.shard;
    const unheld = this.chain.publishedOps().filter((op) => !integrated.has(op.hash));
    if (unheld.length > 0) this.space.publisher.publish(unheld);
    this.schedules.start();
  }

  stop(): void {
    if (!this.isRunning) return;
    this.isRunning = false;
    this.schedules.stop();
    this.space.leave(this.id.agent);
  }

  apply(change: CellChange): void {
    if (change.type === "cell-commit") this.chain.append(change.records);
    else if (change.type === "cell-rewind") this.chain.rewind(change.head);
    else this.schedules.restore(change);
  }
}
