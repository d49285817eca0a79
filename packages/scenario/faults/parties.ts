import type { Backend } from "../../backends/index.js";
import type { NodeId } from "../../network/index.js";
import type { Conductor } from "../conductors/conductor.js";
import { asList, shown, type OneOrMore } from "../input/checks.js";

/** A player stands for its conductor, so players who share one share its faults. */
export type Party = Conductor | { conductor: Conductor };

/** A `Party`, or the name of its conductor: "alice", "bob" and so on, unless it was given a label. */
export type NamedParty = Party | string;

export function conductorOf(party: Party, role: string): Conductor {
  const conductor = typeof party === "object" && party !== null && "conductor" in party ? party.conductor : party;
  if (typeof conductor?.node?.id === "string") return conductor;
  throw new TypeError(`${role} must be a player or a conductor, but got ${shown(party)}.`);
}

export function nodesOf(backend: Backend, parties: OneOrMore<NamedParty>, role: string): NodeId[] {
  const nodes = asList(parties).map((party) => nodeOf(backend, party, role));
  if (nodes.length === 0) throw new TypeError(`${role} is an empty list. Name at least one player.`);
  return [...new Set(nodes)];
}

function nodeOf(backend: Backend, party: NamedParty, role: string): NodeId {
  if (typeof party !== "string") {
    const conductor = conductorOf(party, role);
    if (conductor.backend === backend) return conductor.node.id;
    throw new Error(`${role} is ${conductor.node.id} of another scenario.`);
  }
  const names = backend.nodes.map(({ id }) => id);
  if (names.includes(party)) return party;
  const known = names.length === 0 ? "There are none yet." : `There are: ${names.slice(0, 26).join(", ")}.`;
  throw new Error(`${role} is ${shown(party)}, but no conductor has that name. ${known}`);
}
