import type { Backend, Node } from "../../backends/index.js";
import type { OpAddress } from "../../conductor/index.js";
import type { DnaHash, OpHash } from "../../protocol/index.js";
import { isProvenBehind, poolOf, standingOf, type Participant } from "./decision.js";

/** Those who are to sync, and their conductors. */
export interface Group {
  backend: Backend;
  dna: DnaHash;
  participants: Participant[];
  nodes: Node[];
}

/** Nodes that were last seen to be behind, with any ops that they lacked. While one still is, no other need be asked. */
export type KnownGaps = [node: Node, ops: OpAddress[]][];

/** Asks the conductors as little as the decision needs. `onBlocks` runs if all is quiet and an agent is blocked. */
export async function isSynced(group: Group, onBlocks?: () => Promise<void>, known: KnownGaps = []): Promise<boolean> {
  const { backend, dna, participants, nodes } = group;
  if (known.length > 0 && (await isStillBehind(known, dna))) return false;
  const standing = standingOf(participants, dna, await backend.survey!());
  if (standing.kind === "unsettled" || !nodes.every((node) => node.isRunning)) return false;
  if (standing.kind === "absent") throw new Error(absenceText(standing.participant, dna, standing.dnas));
  if (standing.hasBlocks) await onBlocks?.();
  for (const node of nodes) if (standing.inLimbo.includes(node.id)) known.push([node, []]);
  if (known.length > 0) return false;
  if (standing.areEqual) return true;
  try {
    const { pool, lacking } = await findGaps(nodes, dna);
    for (const [node, hashes] of lacking)
      if (hashes.length > 0) known.push([node, hashes.map((hash) => pool.get(hash)!.op)]);
    return known.length === 0;
  } catch (error) {
    if (nodes.every((node) => node.isRunning)) throw error;
    return false;
  }
}

/** Takes out of `known` the gaps that can no longer be proven, until it finds one that can. */
async function isStillBehind(known: KnownGaps, dna: DnaHash): Promise<boolean> {
  for (let gap = known.at(-1); gap; known.pop(), gap = known.at(-1)) {
    const [node, ops] = gap;
    const asking = Promise.all([node.control("status"), node.control("inspect.lacking", dna, ops)]);
    const answers = await asking.catch(() => null);
    if (answers && isProvenBehind(answers[0], dna, answers[1])) return true;
  }
  return false;
}

/** `lacking` has what each node ought to hold of the pool, and has not integrated. */
export async function findGaps(
  nodes: Node[],
  dna: DnaHash,
): Promise<{ pool: ReturnType<typeof poolOf<Node>>; lacking: Map<Node, OpHash[]> }> {
  const askEach = <Answer>(ask: (node: Node) => Promise<Answer>): Promise<[Node, Answer][]> =>
    Promise.all(nodes.map(async (node) => [node, await ask(node)]));
  const pool = poolOf(await askEach((node) => node.control("inspect.owed", dna)));
  const owed = Array.from(pool.values(), ({ op }) => op);
  return { pool, lacking: new Map(await askEach((node) => node.control("inspect.lacking", dna, owed))) };
}

export function absenceText({ node, agent }: Participant, dna: DnaHash, dnas: DnaHash[]): string {
  return [
    `${node} has no running cell of the DNA ${dna}${agent ? ` for the agent ${agent}` : ""}.`,
    `It runs ${dnas.join(", ") || "none at all"}${agent ? " for that agent" : ""}.`,
    "Is its app installed and enabled, with the same network seed and properties?",
  ].join("\n");
}
