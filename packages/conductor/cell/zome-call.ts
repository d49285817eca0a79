import { pack, type AgentKey, type CallResponse, type Refusal, type ZomeCall } from "../../protocol/index.js";
import { describePayload, ZomeError } from "../../ribosome/index.js";
import { allowsCall } from "../chain/grants.js";
import type { Workspace } from "../chain/workspace.js";
import { ConductorError } from "../errors.js";
import { createHost } from "../host/host.js";
import type { CellInvocation } from "../host/invocation.js";
import { validateWrites } from "../validation/self-validation.js";
import type { Cell } from "./cell.js";
import { commitInTurn } from "./commit.js";
import { newInvocation, reported, type Occasion } from "./invoke.js";

export interface CallContext extends Occasion {
  /** The caller's, when a zome calls within its own cell. Committing it is then the caller's job. */
  workspace?: Workspace;
}

/** A zome call from end to end: init, the grant, the function, validation, and the commit. */
export async function callZome(
  cell: Cell,
  call: ZomeCall,
  provenance: AgentKey,
  context: CallContext,
): Promise<CallResponse> {
  if (!cell.chain.isInitialized && !context.workspace?.isForInit) await cell.initializer.ensure();
  const { fn, capSecret, payload } = call;
  if (fn === "init") return { kind: "Ok", payload: pack("Pass") };
  const zome = cell.zomes.named(call.zome);

  const refuse = (reason: Refusal): CallResponse => ({ kind: "Unauthorized", reason, capSecret, zome: zome.name, fn });
  const isAuthor = provenance === cell.id.agent;
  const grant = isAuthor
    ? null
    : cell.chain.grants.find(provenance, capSecret, (what) => allowsCall(what, zome.name, fn));
  if (grant === undefined) return refuse({ kind: "BadCapGrant" });
  if (cell.space.peers.blocked.has(provenance)) return refuse({ kind: "BlockedProvenance" });

  const workspace = context.workspace ?? cell.newWorkspace();
  const invocation = newInvocation(cell, "call", { zome, fn, workspace }, provenance, grant);
  const result = await reported(invocation, { ...context, payload }, async () => {
    const output = await runFunction(invocation, payload);
    if (workspace.records.length > 0) await validateWrites(cell, workspace);
    const hasWork = workspace.records.length > 0 || workspace.scheduled.length > 0;
    if (hasWork && !context.workspace) await commitInTurn(cell, workspace, [zome], invocation.id);
    return output;
  });
  return { kind: "Ok", payload: result };
}

async function runFunction(invocation: CellInvocation, payload: Uint8Array): Promise<Uint8Array> {
  const { zome, fn } = invocation;
  if (!zome.code.functions.includes(fn)) {
    throw new ConductorError(
      `Attempted to call a zome function that doesn't exist: Zome: ${zome.name} Fn ${fn}`,
      `The zome has these functions: ${zome.code.functions.filter((name) => !name.startsWith("__")).join(", ")}.`,
    );
  }
  try {
    return await zome.code.call(fn, payload, createHost(invocation));
  } catch (error) {
    if (error instanceof ZomeError && error.isBadPayload) {
      error.message += `\n${zome.name}/${fn} cannot decode its payload, which was: ${describePayload(payload)}`;
    }
    throw error;
  }
}
