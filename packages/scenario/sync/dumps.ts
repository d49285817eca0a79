import type { CellId, FullIntegrationStateDump } from "@holochain/client";
import { encode } from "@msgpack/msgpack";
import { hashFromBytes } from "../../protocol/index.js";
import type { ConnectedNode } from "../world/connected-node.js";
import type { Participant } from "./decision.js";
import { absenceText } from "./gaps.js";

/** A cell, with as much of its conductor as a comparison needs. */
export interface HostedCell {
  conductor: Pick<ConnectedNode, "node" | "adminWs">;
  cellId: CellId;
}

/** For conductors that can be asked only through the Admin API. It cannot see an op that has yet to be published. */
export async function areDumpsEqual(cells: HostedCell[]): Promise<boolean> {
  await Promise.all(cells.map(assertRunning));
  const dumps = await Promise.all(cells.map(dumpOf));
  if (dumps.some((dump) => dump.validation_limbo.length + dump.integration_limbo.length > 0)) return false;
  const holding = dumps.filter((_, index) => cells[index].conductor.node.settings.arcs !== "empty").map(sharedOpsOf);
  const all = new Set(dumps.flatMap((dump) => [...sharedOpsOf(dump)]));
  return holding.every((ops) => ops.size === all.size);
}

export async function describeDumps(cells: HostedCell[]): Promise<string> {
  const lines = cells.map(async (cell) => {
    const { integrated, validation_limbo, integration_limbo } = await dumpOf(cell);
    const warrants = integrated.filter((op) => "WarrantOp" in op).length;
    const blocks =
      warrants > 0 ? ` It holds ${warrants} warrant(s), and Holochain blocks the agent whom one accuses.` : "";
    const waiting = `${validation_limbo.length} await validation and ${integration_limbo.length} integration`;
    return `${cell.conductor.node.id} has integrated ${integrated.length} ops; ${waiting}.${blocks}`;
  });
  return (await Promise.all(lines)).join("\n");
}

export async function dumpOf({ conductor, cellId }: HostedCell): Promise<FullIntegrationStateDump> {
  return (await conductor.adminWs().dumpFullState({ cell_id: cellId, dht_ops_cursor: undefined })).integration_dump;
}

/** A player that was put together by hand may lack its key. */
export function participantOf({ conductor, cellId: [, key] }: HostedCell): Participant {
  return { node: conductor.node.id, agent: key && hashFromBytes<"agent">(key, "agent") };
}

/** Holochain dumps a cell that it does not have as one that is empty. */
async function assertRunning(cell: HostedCell): Promise<void> {
  const [dna, agent] = cell.cellId;
  const own = (await cell.conductor.adminWs().listCellIds()).filter(
    ([, key]) => !agent || Buffer.from(key).equals(agent),
  );
  const [wanted, ...dnas] = [dna, ...own.map(([hash]) => hash)].map((hash) => hashFromBytes<"dna">(hash, "dna"));
  if (!dnas.includes(wanted)) throw new Error(absenceText(participantOf(cell), wanted, dnas));
}

/** Names each op by its type and signature. An author may list ops for its private entries, which no peer gets. */
function sharedOpsOf({ integrated }: FullIntegrationStateDump): Set<string> {
  const names = new Set<string>();
  for (const op of integrated) {
    const [type, content] = "ChainOp" in op ? Object.entries(op.ChainOp)[0] : ["Warrant", op.WarrantOp];
    if ((type === "StoreEntry" || type === "CreateEntry") && isOfPrivateEntry(content)) continue;
    names.add(`${type} ${Buffer.from(findSignature(content) ?? encode(content)).toString("base64")}`);
  }
  return names;
}

function findSignature(value: unknown): Uint8Array | undefined {
  if (ArrayBuffer.isView(value)) return value.byteLength === 64 ? (value as Uint8Array) : undefined;
  if (typeof value !== "object" || value === null) return undefined;
  if (Array.isArray(value) && value.length === 64 && value.every(Number.isInteger)) return Uint8Array.from(value);
  const parts = "signature" in value ? [value.signature] : Object.values(value);
  return parts.reduce<Uint8Array | undefined>((found, part) => found ?? findSignature(part), undefined);
}

function isOfPrivateEntry(value: unknown): boolean {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return false;
  return Object.entries(value).some(
    ([key, part]) =>
      (key === "visibility" && part === "Private") ||
      (key === "entry_type" && (part === "CapGrant" || part === "CapClaim")) ||
      isOfPrivateEntry(part),
  );
}
