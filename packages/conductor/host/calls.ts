import type { CallResponse, CallTarget, CellId, ZomeCall } from "../../protocol/index.js";
import { HostError, mapAll, type Eventual } from "../../ribosome/index.js";
import type { Cell } from "../cell/cell.js";
import { callRemote, sendSignal } from "../peers/remote-calls.js";
import type { CellInvocation, Handlers } from "./invocation.js";
import { forGuest } from "./writes.js";

export const CALLS = {
  call: (caller, calls) =>
    mapAll(calls, ({ target, ...call }) =>
      target.kind === "agent"
        ? callRemote(caller.cell, target.agent, call, caller.id)
        : callLocal(caller, target, call),
    ),
} satisfies Handlers<CellInvocation>;

export const SIGNALS = {
  emit_signal({ conductor, cell, zome, id }, payload) {
    conductor.env.record?.({ type: "signal", call: id, cell: cell.id, zome: zome.name, payload });
    conductor.emitSignal({ cell: cell.id, zome: zome.name, payload });
    return null;
  },

  send_remote_signal({ cell, zome, id }, { agents, payload }) {
    sendSignal(cell, agents, { zome: zome.name, payload, caller: id });
    return null;
  },
} satisfies Handlers<CellInvocation>;

/** A call within the cell writes to its caller's workspace, except from `post_commit`, where it commits by itself. */
function callLocal(
  caller: CellInvocation,
  target: Exclude<CallTarget, { kind: "agent" }>,
  call: ZomeCall,
): Eventual<CallResponse> {
  if (caller.kind === "post_commit" && caller.workspace.isForInit) {
    throw new HostError(
      `Host function call cannot be called from zome function ${caller.fn} in zome ${caller.zome.name}`,
    );
  }
  const id = targetCell(caller, target);
  const cell = caller.conductor.cell(id);
  const named = `Cell(${id.dna}, ${id.agent})`;
  if (!cell) throw new HostError(`Call to missing cell: Cell with ID ${named} not found`);
  const workspace = cell === caller.cell && caller.kind !== "post_commit" ? caller.workspace : undefined;
  const running = (): Cell => (cell.isRunning ? cell : caller.conductor.apps.runningCell(id));
  return forGuest(() => running().call(call, caller.agent, { origin: "zome", parent: caller.id, workspace }));
}

function targetCell({ conductor, cell }: CellInvocation, target: Exclude<CallTarget, { kind: "agent" }>): CellId {
  if (target.kind !== "role") return target.kind === "cell" ? target.cell : cell.id;
  const found = conductor.apps.cellOfRole(cell.id, target.role);
  if (!found) throw new HostError(`Role not found: ${target.role}`);
  return found;
}
