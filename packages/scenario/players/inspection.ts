import {
  hashKind,
  type Action,
  type CellId,
  type ChainRecord,
  type SignedWarrant,
  type WarrantProof,
} from "../../protocol/index.js";
import { decoded } from "../faults/message-view.js";
import { textOfHash, type AnyHash } from "../input/checks.js";
import type { PlayerBasics } from "./basics.js";
import { cellOf, type WhichCell } from "./which-cell.js";

/** An action with its hash. Hashes are text, and the shape is the same for every Holochain line. */
export type ChainItem = Action & {
  hash: string;
  /** An app entry, decoded. */
  entry?: unknown;
};

/** An op that a conductor has, and how far it has got with it. Hashes are text. */
export interface OpState {
  /** The op's own hash. */
  hash: string;
  /** The op's type, such as "StoreRecord". */
  type: string;
  /** The hash whose authorities are to hold it. */
  basis: string;
  /** The hash of its action. A warrant has none. */
  actionHash: string | null;
  /** The key of the agent who signed it. */
  author: string;
  /** It is queued for validation, waiting for something that validation needs, judged, or integrated. */
  state: "queued" | "waiting" | "validated" | "integrated";
  /** What validation said of it, or null until then. */
  status: "Valid" | "Rejected" | "Abandoned" | null;
  /** Why it is not integrated yet, or why it was rejected. */
  why?: string;
  /** The dependencies that it waits for. */
  missing?: string[];
}

/** A signed accusation that an agent has broken the rules. Hashes are text. */
export interface WarrantView {
  /** The key of the agent who issued it. */
  author: string;
  /** The key of the agent whom it accuses. */
  warrantee: string;
  /** Whether it is for an invalid action or for a fork. */
  kind: WarrantProof["kind"];
  /** The invalid action, or the two that fork. */
  actionHashes: string[];
  /** Why the action was rejected. */
  reason?: string;
}

export async function chainOf(player: PlayerBasics, which?: WhichCell): Promise<ChainItem[]> {
  const records = await player.conductor.node.control("inspect.chain", await cellOf(player, which));
  return records.map(itemOf);
}

export async function opsOf(player: PlayerBasics, which?: WhichCell): Promise<OpState[]> {
  return opsAt(player, await cellOf(player, which));
}

export async function opsOfAction(player: PlayerBasics, given: AnyHash, which?: WhichCell): Promise<OpState[]> {
  const hash = textOfHash(given, "The action");
  if (hashKind(hash) !== "action") throw new TypeError(`opsOf takes the hash of an action, but ${hash} is none.`);
  return (await opsOf(player, which)).filter(({ actionHash }) => actionHash === hash);
}

export async function warrantsOf(player: PlayerBasics, which?: WhichCell): Promise<WarrantView[]> {
  const { dna } = await cellOf(player, which);
  return (await player.conductor.node.control("inspect.warrants", dna)).map(viewOfWarrant);
}

export async function opsAt({ conductor: { node } }: PlayerBasics, { dna }: CellId): Promise<OpState[]> {
  const [{ paused }, reports] = await Promise.all([node.control("status"), node.control("inspect.ops", dna)]);
  return reports.map(({ action, reason, ...op }) => {
    const { state, missing } = op;
    const stage = state === "queued" ? "validation" : "integration";
    const inLimbo =
      state === "waiting"
        ? reason
          ? `its validation cannot finish: ${reason}`
          : `it is missing ${missing?.join(", ")}`
        : `it is waiting for ${stage}${paused.includes(stage) ? ", which is paused" : ""}`;
    const why = state === "integrated" || (state === "queued" && reason) ? reason : inLimbo;
    return { ...op, actionHash: action, ...(why && { why }) };
  });
}

function itemOf({ signed, entry }: ChainRecord): ChainItem {
  return { ...signed.action, hash: signed.hash, ...(entry?.kind === "App" && { entry: decoded(entry.bytes) }) };
}

function viewOfWarrant({ warrant: { author, warrantee, proof } }: SignedWarrant): WarrantView {
  return proof.kind === "ChainFork"
    ? { author, warrantee, kind: proof.kind, actionHashes: proof.actions.map(({ hash }) => hash) }
    : { author, warrantee, kind: proof.kind, actionHashes: [proof.action.hash], reason: proof.reason };
}
