import { entryTypeOf, type ChainRecord, type SignedAction } from "../../protocol/index.js";
import { authoredOps } from "../chain/authored-ops.js";
import type { Workspace } from "../chain/workspace.js";
import { ConductorError, holochainText } from "../errors.js";
import type { CommittedRecord } from "../events.js";
import { createHost } from "../host/host.js";
import type { Cell } from "./cell.js";
import { newInvocation, reported } from "./invoke.js";
import type { LoadedZome } from "./zomes.js";

export interface PostCommit {
  zome: LoadedZome;
  workspace: Workspace;
  actions: SignedAction[];
  call: string | undefined;
}

/** Commits in a turn of its own. Another call can come in between and move the head, as it can in Holochain. */
export function commitInTurn(cell: Cell, workspace: Workspace, listeners: LoadedZome[], call?: string): Promise<void> {
  return new Promise((resolve, reject) => {
    cell.commits.push(() => {
      try {
        const actions = commit(cell, workspace, call);
        for (const zome of actions.length > 0 ? listeners : []) {
          if (zome.code.functions.includes("post_commit")) cell.postCommits.push({ zome, workspace, actions, call });
        }
        resolve();
      } catch (error) {
        reject(error);
      }
    });
  });
}

export function commit(cell: Cell, workspace: Workspace, call?: string): SignedAction[] {
  if (cell.conductor.cell(cell.id) !== cell) throw new ConductorError("The cell was removed while the call ran");
  const records = workspace.onCurrentHead();
  const actions = records.length > 0 ? cell.append(records) : [];
  reportCommit(cell, records, call);
  for (const { zome, fn } of workspace.scheduled) cell.schedules.add(zome, fn);
  return actions;
}

/** Nobody waits for `post_commit`, so its failure goes to the log. */
export async function runPostCommit(cell: Cell, { zome, workspace, actions, call }: PostCommit): Promise<void> {
  // The chain holds its records now, perhaps rebased, so they must not be seen twice.
  const invocation = newInvocation(cell, "post_commit", {
    zome,
    fn: "post_commit",
    workspace: cell.newWorkspace(workspace.isForInit),
  });
  invocation.earlierHead = workspace.base;
  await reported(invocation, { origin: "post_commit", parent: call }, async () =>
    zome.code.postCommit(actions, createHost(invocation)),
  ).catch((error: unknown) =>
    cell.conductor.env.log("error", `${zome.name}/post_commit failed: ${holochainText(error)}`),
  );
}

export function reportCommit(cell: Cell, records: ChainRecord[], call?: string): void {
  const { record } = cell.conductor.env;
  if (!record || records.length === 0) return;
  for (const { entry } of records) {
    if (entry?.kind === "CapClaim") record({ type: "secret", bytes: entry.claim.secret });
    if (entry?.kind === "CapGrant" && "secret" in entry.grant.access)
      record({ type: "secret", bytes: entry.grant.access.secret });
  }
  record({ type: "commit", call, cell: cell.id, records: records.map((committed) => describe(cell, committed)) });
}

function describe(cell: Cell, record: ChainRecord): CommittedRecord {
  const { signed, entry } = record;
  const entryType = entryTypeOf(signed.action);
  return {
    hash: signed.hash,
    action: signed.action,
    entryName: entryType ? (cell.zomes.entryDef(entryType)?.name ?? entryType.kind) : undefined,
    entry: entry?.kind === "App" ? entry.bytes : undefined,
    ops: authoredOps(cell.codec, record).published.map(({ hash, type, basis }) => ({ hash, type, basis })),
  };
}
