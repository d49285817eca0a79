import type {
  ActionHash,
  AgentKey,
  CallResponse,
  CapGrant,
  CellId,
  ChainRecord,
  Codec,
  DnaDef,
  SignedAction,
  ZomeCall,
} from "../../protocol/index.js";
import { authoredOps } from "../chain/authored-ops.js";
import type { GrantInfo } from "../chain/grants.js";
import { SourceChain } from "../chain/source-chain.js";
import { Workspace } from "../chain/workspace.js";
import type { CellChange } from "../changes.js";
import type { Conductor } from "../conductor.js";
import type { Space } from "../dht/space.js";
import { Workflow } from "../work/workflow.js";
import { grantCapability, revokeCapability } from "./admin-grants.js";
import { runPostCommit, type PostCommit } from "./commit.js";
import { Initializer } from "./init.js";
import { Schedules } from "./schedules.js";
import { callZome, type CallContext } from "./zome-call.js";
import type { Zomes } from "./zomes.js";

/** One agent running one DNA. */
export class Cell {
  readonly conductor: Conductor;
  readonly codec: Codec;
  readonly chain: SourceChain;
  readonly initializer = new Initializer(this);
  readonly schedules = new Schedules(this);
  readonly commits: Workflow<() => void>;
  readonly postCommits: Workflow<PostCommit>;
  isRunning = false;
  skipsValidation = false;

  constructor(
    readonly id: CellId,
    public zomes: Zomes,
    readonly space: Space,
    readonly initProperties: Uint8Array | null,
  ) {
    ({ conductor: this.conductor, codec: this.codec } = space);
    this.chain = new SourceChain(id.agent, this.codec);
    this.commits = new Workflow(this.conductor.stages, "commit", "singly", ([commit]) => commit());
    this.postCommits = new Workflow(this.conductor.stages, "post_commit", "singly", ([due]) =>
      runPostCommit(this, due),
    );
  }

  get dna(): DnaDef {
    return this.zomes.def;
  }

  /** The caller has checked the call's signature. Rejects with Holochain's text. */
  call(call: ZomeCall, provenance: AgentKey, context: CallContext = { origin: "client" }): Promise<CallResponse> {
    return callZome(this, call, provenance, context);
  }

  grant(grant: CapGrant): Promise<ActionHash> {
    return grantCapability(this, grant);
  }

  revoke(action: ActionHash): Promise<ActionHash> {
    return revokeCapability(this, action);
  }

  grants(): GrantInfo[] {
    return this.chain.grants.all();
  }

  sendDirectSignal(agents: AgentKey[], payload: Uint8Array, capSecret: Uint8Array | null): void {
    for (const toAgent of agents) {
      const node = this.space.peers.nodeOf(toAgent);
      if (node !== undefined)
        this.space.send(node, { type: "direct-signal", fromAgent: this.id.agent, toAgent, payload, capSecret });
    }
  }

  newWorkspace(isForInit: boolean = false): Workspace {
    return new Workspace(this.chain, (agent) => this.conductor.keystore.seedOf(agent), isForInit);
  }

  start(): void {
    if (this.isRunning) return;
    this.isRunning = true;
    this.conductor.env.record?.({ type: "cell-started", cell: this.id, dnaName: this.dna.name });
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

  /** Saves, and only then shows, so that nobody sees what a kill could take back. */
  append(records: ChainRecord[]): SignedAction[] {
    this.keep({ type: "cell-commit", cell: this.id, records });
    this.space.publisher.publish(records.flatMap((record) => authoredOps(this.codec, record).published));
    return records.map(({ signed }) => signed);
  }

  keep(change: CellChange): void {
    this.conductor.save(change);
    this.apply(change);
  }

  apply(change: CellChange): void {
    if (change.type === "cell-commit") this.chain.append(change.records);
    else if (change.type === "cell-rewind") this.chain.rewind(change.head);
    else this.schedules.restore(change);
  }
}
