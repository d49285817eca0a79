import type { AgentKey, ZomeCall } from "../../protocol/index.js";
import type { CellChange } from "../base/changes.js";
import type { Occasion } from "../host/invocation.js";
import { Author } from "./author.js";
import { Commits } from "./commit.js";
import { Initializer } from "./init.js";
import { Schedules } from "./schedules.js";
import { callZome, type CellResponse } from "./zome-call.js";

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

  /**
   * Runs a function as its author, and keeps nothing of it. How it ended is in the
   * log. Gives how many actions it would have written, or null if it could not be run to its end that way.
   */
  async rehearse(call: Pick<ZomeCall, "zome" | "fn" | "payload">): Promise<number | null> {
    const workspace = this.newWorkspace();
    const rehearsal = (workspace.rehearsal = { isCutShort: false });
    await this.call({ ...call, capSecret: null }, this.id.agent, { origin: "rehearsal", workspace }).catch(() => {});
    return rehearsal.isCutShort ? null : workspace.records.length;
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
