import type { DnaHash as DnaHashBytes } from "@holochain/client";
import { UnsupportedError, type Node } from "../../backends/index.js";
import { hashFromBytes, type DnaHash } from "../../protocol/index.js";
import type { Player } from "../players/players.js";
import { listOf } from "../waits/obstacles.js";

/** An action that one conductor's rules accept and another's reject. */
export interface Disagreement {
  /** The action's hash, as text. */
  actionHash: string;
  /** The key of the action's author, as text. */
  author: string;
  /** The types of its ops on which the verdicts differ. */
  opTypes: string[];
  /** The names of those who accepted it. */
  acceptedBy: string[];
  /** The names of those who rejected it. */
  rejectedBy: string[];
  /** From the first conductor that rejected it. */
  reason: string;
}

const LISTED = 3;

/**
 * Lists the actions that some of these players accept and others reject. Looks among the ops that these players have
 * judged so far. An invalid action that a cheat wrote is not listed, since the cheat's rules reject it too. /
 */
export async function findDisagreements(
  players: Pick<Player, "conductor">[],
  dnaHash: DnaHashBytes,
): Promise<Disagreement[]> {
  const backend = players[0]?.conductor.backend;
  if (backend && !backend.survey) throw new UnsupportedError(backend.name, "compare validators", "processes");
  const nodes = new Set(players.map(({ conductor }) => conductor.node));
  return disagreementsAmong([...nodes], hashFromBytes<"dna">(dnaHash, "dna"));
}

/** Throws if there is one, since such nodes can never sync. */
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
  const verdicts = reports.flatMap((ops, index) => ops.map((op) => ({ ...op, node: nodes[index] })));
  const rejections = verdicts.filter(({ status }) => status === "Rejected");
  const rejected = new Set(rejections.map(({ hash }) => hash));
  const acceptances: typeof verdicts = [];
  for (const op of verdicts.filter(({ status, action, hash }) => status === "Valid" && action && rejected.has(hash))) {
    // An author holds its own ops as valid even if it never judged them.
    if (await op.node.control("inspect.accepts", dna, op.hash)) acceptances.push(op);
  }
  const disputed = rejections.filter((op) => acceptances.some(({ hash }) => hash === op.hash));
  return distinct(disputed.map(({ action }) => action!)).map((actionHash) => {
    const [against, inFavour] = [disputed, acceptances].map((ops) => ops.filter(({ action }) => action === actionHash));
    const [rejectedBy, acceptedBy] = [against, inFavour].map((ops) => distinct(ops.map(({ node }) => node.id)));
    const [{ author, reason = "" }] = against;
    return { actionHash, author, opTypes: distinct(against.map(({ type }) => type)), acceptedBy, rejectedBy, reason };
  });
}

function distinct<Value>(values: Value[]): Value[] {
  return [...new Set(values)];
}
