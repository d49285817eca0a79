import { entryTypeOf, type ChainRecord, type SignedAction } from "../../protocol/index.js";
import { ConductorError, holochainText } from "../base/errors.js";
import type { CommittedRecord } from "../base/events.js";
import type { LoadedZome } from "../base/zomes.js";
import { authoredOps } from "../chain/authored-ops.js";
import type { Workspace } from "../chain/workspace.js";
import { Workflow } from "../work/workflow.js";
import type { Author } from "./author.js";

/** Puts workspaces on a cell's chain, and runs `post_commit` after them. */
export class Commits {
  private readonly due: Workflow<() => void>;
  private readonly postCommits: Workflow<() => Promise<void>>;
  private isClosed = false;

  constructor(
    private readonly author: Author,
    private readonly schedule: (zome: string, fn: string) => void,
  ) {
    this.due = new Workflow(author.runtime.stages, "commit", "singly", ([commit]) => commit());
    this.postCommits = new Workflow(author.runtime.stages, "post_commit", "singly", ([run]) =>
      author.runtime.postCommitSlots.run(run),
    );
  }

  /** Commits in a turn of its own. Another call can come in between and move the head, as it can in Holochain. */
  inTurn(workspace: Workspace, listeners: LoadedZome[], call?: string): Promise<void> {
    return new Promise((resolve, reject) => {
      this.due.push(() => {
        try {
          const actions = this.now(workspace, call);
          const told = actions.length > 0 ? listeners.filter(({ code }) => code.functions.includes("post_commit")) : [];
          for (const zome of told) this.postCommits.push(() => this.postCommit(zome, workspace, actions, call));
          resolve((told.length > 0 && this.author.runtime.givingWay()) || undefined);
        } catch (error) {
          reject(error);
        }
      });
    });
  }

  now(workspace: Workspace, call?: string): SignedAction[] {
    if (this.isClosed) throw new ConductorError("The cell was removed while the call ran");
    const records = workspace.onCurrentHead();
    if (records.length > 0) this.author.append(records);
    reportCommit(this.author, records, call);
    for (const { zome, fn } of workspace.scheduled) this.schedule(zome, fn);
    return records.map(({ signed }) => signed);
  }

  /** Each waiting commit fails its call, which would otherwise never be answered. */
  close(): void {
    this.isClosed = true;
    for (const commit of this.due.waiting) commit();
    this.due.close();
    this.postCommits.close();
  }

  /** Nobody waits for `post_commit`, so its failure goes to the log. */
  private postCommit(zome: LoadedZome, committed: Workspace, actions: SignedAction[], parent?: string): Promise<void> {
    const { author } = this;
    // The chain holds its records now, perhaps rebased, so they must not be seen twice.
    const workspace = author.newWorkspace(committed.isForInit);
    const run = { kind: "post_commit", zome, fn: "post_commit", workspace, earlierHead: committed.base } as const;
    return author
      .invoke(run, { origin: "post_commit", parent }, (host) => zome.code.postCommit(actions, host))
      .catch((error) => author.runtime.env.log("error", `${zome.name}/post_commit failed: ${holochainText(error)}`));
  }
}

export function reportCommit(cell: Author, records: ChainRecord[], call?: string): void {
  const { record } = cell.runtime.env;
  if (!record || records.length === 0) return;
  for (const { entry } of records) {
    if (entry?.kind === "CapClaim") record({ type: "secret", bytes: entry.claim.secret });
    if (entry?.kind === "CapGrant" && "secret" in entry.grant.access)
      record({ type: "secret", bytes: entry.grant.access.secret });
  }
  record({ type: "commit", call, cell: cell.id, records: records.map((committed) => describe(cell, committed)) });
}

function describe(cell: Author, record: ChainRecord): CommittedRecord {
  const { signed, entry } = record;
  const entryType = entryTypeOf(signed.action);
  return {
    hash: signed.hash,
    action: signed.action,
    entryName: entryType ? (cell.zomes.entryDef(entryType)?.name ?? entryType.kind) : undefined,
    entry: entry?.kind === "App" ? entry.bytes : undefined,
    ops: authoredOps(cell.chain.codec, record).published.map(({ hash, type, basis }) => ({ hash, type, basis })),
  };
}
