import type { NodeId } from "../../network/index.js";
import type { Action, CellId, ChainRecord, Hash, SignedWarrant, WarrantProof } from "../../protocol/index.js";
import { decoded } from "../faults/message-view.js";
import { checkedDuration, textOfHash, type AnyHash } from "../input/checks.js";
import { DEFAULT_WAIT_MS, faultsInForce } from "../world/eventually.js";
import type { PlayerBasics } from "./basics.js";
import { cellOf, cellsOf, type WhichCell } from "./which-cell.js";

/** An action with its hash. Hashes are text, and the shape is the same for every Holochain line. */
export type ChainItem = Action & {
  hash: string;
  /** An app entry, decoded. */
  entry?: unknown;
};

export interface OpState {
  hash: string;
  type: string;
  basis: string;
  actionHash: string | null;
  author: string;
  state: "queued" | "waiting" | "validated" | "integrated";
  status: "Valid" | "Rejected" | "Abandoned" | null;
  /** Why it is not integrated yet, or why it was rejected. */
  why?: string;
  /** The dependencies that it waits for. */
  missing?: string[];
}

export interface WarrantView {
  /** Who issued it, and against whom. */
  author: string;
  warrantee: string;
  kind: WarrantProof["kind"];
  /** The invalid action, or the two that fork. */
  actionHashes: string[];
  reason?: string;
}

export async function chainOf(player: PlayerBasics, which?: WhichCell): Promise<ChainItem[]> {
  const records = await player.conductor.node.control("inspect.chain", await cellOf(player, which));
  return records.map(itemOf);
}

export async function opsOf(player: PlayerBasics, which?: WhichCell): Promise<OpState[]> {
  return opsAt(player, await cellOf(player, which));
}

export async function warrantsOf(player: PlayerBasics, which?: WhichCell): Promise<WarrantView[]> {
  const { dna } = await cellOf(player, which);
  return (await player.conductor.node.control("inspect.warrants", dna)).map(viewOfWarrant);
}

export async function waitForHash(
  player: PlayerBasics,
  given: AnyHash,
  options: { cell?: WhichCell; timeoutMs?: number } = {},
): Promise<void> {
  const hash = textOfHash(given, "What to wait for");
  const { backend, node, world } = player.conductor;
  const cells = await cellsOf(player, options.cell);
  await world.moments.wait({
    what: `${player.name} to hold ${hash}`,
    timeoutMs: checkedDuration(options.timeoutMs ?? DEFAULT_WAIT_MS, "timeoutMs"),
    check: async () => {
      if (!node.isRunning) return false;
      for (const { dna } of cells) if (await node.control("inspect.holds", dna, hash)) return true;
      return false;
    },
    explain: async () => {
      const causes = await Promise.all(cells.map((cell) => whyNotHeld(player, cell, hash)));
      const found = causes.flat();
      return (found.length > 0 ? found : ["No running conductor has it.", ...faultsInForce(backend)]).join("\n");
    },
  });
}

async function opsAt({ conductor: { node } }: PlayerBasics, { dna }: CellId): Promise<OpState[]> {
  const [{ paused }, reports] = await Promise.all([node.control("status"), node.control("inspect.ops", dna)]);
  return reports.map(({ action, reason, ...op }) => {
    const { state, missing } = op;
    const stage = state === "queued" ? "validation" : "integration";
    const inLimbo =
      state === "waiting"
        ? `it is missing ${missing?.join(", ") || "a dependency"}`
        : `it is waiting for ${stage}${paused.includes(stage) ? ", which is paused" : ""}`;
    const why = state === "integrated" ? reason : inLimbo;
    return { ...op, actionHash: action, ...(why && { why }) };
  });
}

async function whyNotHeld(player: PlayerBasics, cell: CellId, hash: Hash): Promise<string[]> {
  const { backend, node } = player.conductor;
  if (!node.isRunning) return [`${node.id} is down.`];
  const names = (op: { hash: string; type: string; basis: string }): boolean =>
    op.hash === hash || (op.basis === hash && (op.type === "StoreRecord" || op.type === "StoreEntry"));
  const here = (await opsAt(player, cell)).find((op) => names(op) && op.why);
  if (here)
    return [`Its ${here.type} op is there, but ${here.status === "Rejected" ? "was rejected: " : ""}${here.why}.`];

  const holders: NodeId[] = [];
  const rules = new Set<string>();
  for (const other of backend.nodes) {
    if (other === node || !other.isRunning) continue;
    if (!(await other.control("status")).spaces.some(({ dna }) => dna === cell.dna)) continue;
    const op = (await other.control("inspect.ops", cell.dna)).find(names);
    if (!op) continue;
    holders.push(other.id);
    for (const rule of backend.rules.keeping(op.hash, node.id, [other.id])) rules.add(rule);
  }
  if (holders.length === 0) return [];
  const cause = rules.size > 0 ? [...rules].map((rule) => `It is kept away by: ${rule}.`) : faultsInForce(backend);
  return [
    `It has not arrived from ${holders.slice(0, 5).join(", ")}${holders.length > 5 ? " and others" : ""}.`,
    ...cause,
  ];
}

function itemOf({ signed, entry }: ChainRecord): ChainItem {
  return { ...signed.action, hash: signed.hash, ...(entry?.kind === "App" && { entry: decoded(entry.bytes) }) };
}

function viewOfWarrant({ warrant: { author, warrantee, proof } }: SignedWarrant): WarrantView {
  return proof.kind === "ChainFork"
    ? { author, warrantee, kind: proof.kind, actionHashes: proof.actions.map(({ hash }) => hash) }
    : { author, warrantee, kind: proof.kind, actionHashes: [proof.action.hash], reason: proof.reason };
}
