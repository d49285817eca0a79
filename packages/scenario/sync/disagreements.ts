import type { DnaHash as DnaHashBytes } from "@holochain/client";
import { UnsupportedError, type Node } from "../../backends/index.js";
import { hashFromBytes, type DnaHash, type OpHash } from "../../protocol/index.js";
import type { Player } from "../players/players.js";
import { listOf } from "./causes.js";

/** An action that one conductor's rules accept and another's reject. */
export interface Disagreement {
  actionHash: string;
  author: string;
  opTypes: string[];
  acceptedBy: string[];
  rejectedBy: string[];
  /** As the first to reject it gave it. */
  reason: string;
}

const LISTED = 3;

/** Among the ops that these players have judged so far. A cheat is none: its own rules reject what it wrote. */
export async function findDisagreements(
  players: Pick<Player, "conductor">[],
  dnaHash: DnaHashBytes,
): Promise<Disagreement[]> {
  const backend = players[0]?.conductor.backend;
  if (backend && !backend.survey) throw new UnsupportedError(backend.name, "compare validators", "processes");
  const nodes = new Set(players.map(({ conductor }) => conductor.node));
  return disagreementsAmong([...nodes], hashFromBytes<"dna">(dnaHash, "dna"));
}

/** No amount of waiting brings such nodes into line. */
export async function refuseDisagreement(nodes: Node[], dna: DnaHash): Promise<void> {
  const found = await disagreementsAmong(nodes, dna);
  if (found.length === 0) return;
  const lines = found.slice(0, LISTED).map(({ actionHash, acceptedBy, rejectedBy, reason }) => {
    return `Action ${actionHash} is valid for ${listOf(acceptedBy)}, and rejected by ${listOf(rejectedBy)}: ${reason}`;
  });
  if (found.length > LISTED) lines.push(`And so for ${found.length - LISTED} more actions.`);
  const advice =
    "A rule must give every agent the same answer. It may not depend on who runs it, on the time or on chance.";
  throw new Error(["The validators disagree.", ...lines, advice].join("\n"));
}

async function disagreementsAmong(nodes: Node[], dna: DnaHash): Promise<Disagreement[]> {
  const reports = await Promise.all(nodes.map((node) => node.control("inspect.ops", dna)));
  const accepted = reports.map(
    (ops) => new Set(ops.filter(({ status }) => status === "Valid").map(({ hash }) => hash)),
  );
  const rejected = new Map<OpHash, { op: (typeof reports)[number][number]; by: string[] }>();
  reports.forEach((ops, index) => {
    for (const op of ops.filter(({ status }) => status === "Rejected")) {
      if (!rejected.has(op.hash)) rejected.set(op.hash, { op, by: [] });
      rejected.get(op.hash)!.by.push(nodes[index].id);
    }
  });

  const byAction = new Map<string, Disagreement>();
  for (const { op, by } of rejected.values()) {
    if (op.action === null) continue;
    const acceptedBy: string[] = [];
    for (const node of nodes.filter((_, index) => accepted[index].has(op.hash))) {
      // An author holds its own ops as valid even if it never judged them.
      if (await node.control("inspect.accepts", dna, op.hash)) acceptedBy.push(node.id);
    }
    if (acceptedBy.length === 0) continue;
    const known = byAction.get(op.action);
    byAction.set(op.action, {
      actionHash: op.action,
      author: op.author,
      opTypes: union(known?.opTypes, [op.type]),
      acceptedBy: union(known?.acceptedBy, acceptedBy),
      rejectedBy: union(known?.rejectedBy, by),
      reason: known?.reason ?? op.reason ?? "",
    });
  }
  return [...byAction.values()];
}

function union(some: string[] = [], more: string[]): string[] {
  return [...new Set([...some, ...more])];
}
