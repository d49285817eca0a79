import type { CallResponse, CallTarget, CellId, ZomeCall } from "../../protocol/index.js";
import { HostError, mapAll, type Eventual } from "../../ribosome/index.js";
import { callRemote, sendSignal } from "../peers/remote-calls.js";
import type { CellInvocation, Handlers, Occasion } from "./invocation.js";
import { forGuest } from "./writes.js";

export const CALLS = {
  call: (caller, calls) =>
    mapAll(calls, ({ target, ...call }) =>
      target.kind === "agent" ? callRemote(caller, target.agent, call) : callLocal(caller, target, call),
    ),
} satisfies Handlers<CellInvocation>;

export const SIGNALS = {
  emit_signal({ runtime, cell, zome, id, luck }, payload) {
    luck.signalEmitted();
    runtime.env.record?.({ type: "signal", call: id, cell, zome: zome.name, payload });
    runtime.emitSignal({ cell, zome: zome.name, payload });
    return null;
  },

  send_remote_signal(caller, { agents, payload }) {
    sendSignal(caller, agents, { zome: caller.zome.name, payload });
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
  const cell = caller.apps.cells.get(id);
  if (!cell) throw new HostError(`Call to missing cell: Cell with ID Cell(${id.dna}, ${id.agent}) not found`);
  const workspace =
    cell.chain === caller.workspace.chain && caller.kind !== "post_commit" ? caller.workspace : undefined;
  const occasion: Occasion = { origin: "zome", parent: caller.id, workspace };
  return forGuest(() => caller.apps.runningCell(id).call(call, caller.agent, occasion));
}

function targetCell({ apps, cell }: CellInvocation, target: Exclude<CallTarget, { kind: "agent" }>): CellId {
  if (target.kind !== "role") return target.kind === "cell" ? target.cell : cell;
  const found = apps.cellOfRole(cell, target.role);
  if (!found) throw new HostError(`Role not found: ${target.role}`);
  return found;
}
