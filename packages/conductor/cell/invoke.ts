import type { AgentKey, CapGrant } from "../../protocol/index.js";
import type { Workspace } from "../chain/workspace.js";
import { Cascade } from "../dht/cascade.js";
import type { CallOrigin } from "../events.js";
import type { CellInvocation } from "../host/invocation.js";
import type { Cell } from "./cell.js";
import type { LoadedZome } from "./zomes.js";

const NO_PAYLOAD = Uint8Array.of(0xc0);

export interface Occasion {
  origin: CallOrigin;
  /** The invocation, or the message, that brought it about. */
  parent?: string;
  message?: string;
}

export function newInvocation(
  cell: Cell,
  kind: CellInvocation["kind"],
  { zome, fn, workspace }: { zome: LoadedZome; fn: string; workspace: Workspace },
  provenance: AgentKey = cell.id.agent,
  grant: CapGrant | null = null,
): CellInvocation {
  const { conductor, zomes } = cell;
  const [id, cascade] = [conductor.nextId("c"), new Cascade(cell.space, workspace)];
  return { kind, id, conductor, zomes, zome, fn, agent: cell.id.agent, cell, workspace, cascade, provenance, grant };
}

/** Runs an invocation between the events of its start and its end. */
export async function reported<Result>(
  { id: call, conductor: { env }, cell, zome, fn, provenance }: CellInvocation,
  { origin, parent, message, payload = NO_PAYLOAD }: Occasion & { payload?: Uint8Array },
  run: () => Promise<Result>,
): Promise<Result> {
  env.record?.({
    type: "call-started",
    call,
    cell: cell.id,
    origin,
    zome: zome.name,
    fn,
    payload,
    provenance,
    parent,
    message,
  });
  try {
    const result = await run();
    env.record?.({ type: "call-ended", call, result: result instanceof Uint8Array ? result : undefined });
    return result;
  } catch (error) {
    env.record?.({ type: "call-ended", call, error: error instanceof Error ? error.message : String(error) });
    throw error;
  }
}
