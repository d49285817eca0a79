import type { ConductorStatus, Survey } from "../../backends/index.js";
import type { OpAddress } from "../../conductor/index.js";
import type { NodeId } from "../../network/index.js";
import type { AgentKey, DnaHash, OpHash } from "../../protocol/index.js";
import { isQuiet } from "../waits/quiet.js";

// What `dhtSync` concludes from the conductors' answers. Nothing here asks a conductor, so it is tested as a table.

/** One of those who are to sync. Without an agent, any that runs the DNA on that node will do. */
export interface Participant {
  node: NodeId;
  agent?: AgentKey;
}

export type Standing =
  /** One of their conductors is down, or some conductor of the DNA is at work: it is too early to tell. */
  | { kind: "unsettled" }
  /** It has no running cell of the DNA, so it can never sync. `dnas` are those that it does run. */
  | { kind: "absent"; participant: Participant; dnas: DnaHash[] }
  | {
      kind: "at-rest";
      /** The nodes that have ops still to validate or integrate. They are not in sync while there is one. */
      inLimbo: NodeId[];
      /** Each holds every op, and all hold the same. Without this, their ops have to be compared one by one. */
      areEqual: boolean;
      /** A warrant has made one of them block an agent. */
      hasBlocks: boolean;
    };

export function standingOf(participants: Participant[], dna: DnaHash, survey: Survey): Standing {
  const spaces = new Map<NodeId, ConductorStatus["spaces"][number]>();
  if (!participants.every(({ node }) => survey.statuses.has(node))) return { kind: "unsettled" };
  for (const participant of participants) {
    const { node, agent } = participant;
    const joined = survey.statuses
      .get(node)!
      .spaces.filter(({ agents }) => (agent ? agents.includes(agent) : agents.length > 0));
    const space = joined.find((candidate) => candidate.dna === dna);
    if (!space) return { kind: "absent", participant, dnas: joined.map((other) => other.dna) };
    spaces.set(node, space);
  }
  if (!isQuiet(survey, dna)) return { kind: "unsettled" };
  const all = [...spaces.values()];
  return {
    kind: "at-rest",
    inLimbo: [...spaces].filter(([, { limbo }]) => limbo > 0).map(([node]) => node),
    areEqual: all.every(
      ({ arc, digest, unpublished }) => arc === "full" && digest === all[0].digest && unpublished === 0,
    ),
    hasBlocks: all.some(({ blocked }) => blocked.length > 0),
  };
}

/** Every op that one of the nodes wrote or holds, once, with those nodes. */
export function poolOf<Holder>(
  opsByHolder: [Holder, OpAddress[]][],
): Map<OpHash, { op: OpAddress; holders: Holder[] }> {
  const pool = new Map<OpHash, { op: OpAddress; holders: Holder[] }>();
  for (const [holder, ops] of opsByHolder) {
    for (const op of ops) {
      const known = pool.get(op.hash);
      if (known) known.holders.push(holder);
      else pool.set(op.hash, { op, holders: [holder] });
    }
  }
  return pool;
}

/**
 * Whether one node's own answers prove that it is not in sync, which spares asking the others.
 * After a block they prove nothing, since the full look may find that the validators disagree.
 */
export function isProvenBehind({ spaces }: ConductorStatus, dna: DnaHash, lacking: OpHash[]): boolean {
  const space = spaces.find((candidate) => candidate.dna === dna);
  if (!space || space.agents.length === 0 || space.blocked.length > 0) return false;
  return space.limbo > 0 || lacking.length > 0;
}
