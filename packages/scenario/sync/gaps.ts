import type { Backend, ConductorStatus, Node, Survey } from "../../backends/index.js";
import type { OpAddress } from "../../conductor/index.js";
import type { DnaHash, OpHash } from "../../protocol/index.js";
import { isQuiet } from "../world/quiet.js";

export type SpaceStatus = ConductorStatus["spaces"][number];

export interface Gaps {
  /** For each op that some of the nodes wrote or hold, which ones. */
  holders: Map<OpHash, Node[]>;
  owed: Map<OpHash, OpAddress>;
  /** What each node ought to hold of those, and has not integrated. */
  lacking: Map<Node, OpHash[]>;
}

/** Nodes that were last seen to be behind, with any ops that they lacked. While one still is, no other need be asked. */
export type KnownGaps = [node: Node, ops: OpAddress[]][];

/** `onWarranted` runs first if all is quiet and a warrant has shut someone out. */
export async function isSynced(
  backend: Backend,
  nodes: Node[],
  dna: DnaHash,
  onWarranted?: () => Promise<void>,
  known: KnownGaps = [],
): Promise<boolean> {
  if (known.length > 0 && (await isStillBehind(known, dna))) return false;
  const survey = await backend.survey!();
  if (!nodes.every((node) => node.isRunning && survey.statuses.has(node.id))) return false;
  const spaces = nodes.map((node) => spaceAt(survey, node, dna));
  if (!isQuiet(survey, dna)) return false;
  if (spaces.some(({ blocked }) => blocked.length > 0)) await onWarranted?.();
  spaces.forEach(({ limbo }, index) => limbo > 0 && known.push([nodes[index], []]));
  if (known.length > 0) return false;
  // Equal digests spare the listing of every op.
  if (
    spaces.every(({ arc, digest, unpublished }) => arc === "full" && digest === spaces[0].digest && unpublished === 0)
  )
    return true;
  try {
    const { owed, lacking } = await findGaps(nodes, dna);
    for (const [node, hashes] of lacking)
      if (hashes.length > 0) known.push([node, hashes.map((hash) => owed.get(hash)!)]);
    return known.length === 0;
  } catch (error) {
    if (nodes.every((node) => node.isRunning)) throw error;
    return false;
  }
}

/** Empties `known` unless it is true. After a warrant, or from a node that is down, only a full look can tell. */
async function isStillBehind(known: KnownGaps, dna: DnaHash): Promise<boolean> {
  for (let gap = known.at(-1); gap; known.pop(), gap = known.at(-1)) {
    const [node, ops] = gap;
    const answers = await Promise.all([node.control("status"), node.control("inspect.lacking", dna, ops)]).catch(
      () => null,
    );
    const space = answers?.[0].spaces.find((one) => one.dna === dna);
    if (space?.blocked.length === 0 && (space.limbo > 0 || answers?.[1].length)) return true;
  }
  return false;
}

export async function findGaps(nodes: Node[], dna: DnaHash): Promise<Gaps> {
  const owedByNode = await Promise.all(nodes.map((node) => node.control("inspect.owed", dna)));
  const holders = new Map<OpHash, Node[]>();
  const owed: OpAddress[] = [];
  owedByNode.forEach((ops, index) => {
    for (const op of ops) {
      const known = holders.get(op.hash);
      if (known) known.push(nodes[index]);
      else {
        holders.set(op.hash, [nodes[index]]);
        owed.push(op);
      }
    }
  });
  const lacking = await Promise.all(
    nodes.map(async (node) => [node, await node.control("inspect.lacking", dna, owed)] as const),
  );
  return { holders, owed: new Map(owed.map((op) => [op.hash, op])), lacking: new Map(lacking) };
}

export function spaceAt(survey: Survey, node: Node, dna: DnaHash): SpaceStatus {
  const spaces = survey.statuses.get(node.id)?.spaces.filter(({ agents }) => agents.length > 0) ?? [];
  const space = spaces.find((candidate) => candidate.dna === dna);
  if (space) return space;
  const running =
    spaces.length > 0 ? `It runs ${spaces.map((other) => other.dna).join(", ")}.` : "It runs none at all.";
  throw new Error(
    `${node.id} has no running cell of the DNA ${dna}. ${running}\nIs its app enabled, with the same network seed and properties?`,
  );
}
