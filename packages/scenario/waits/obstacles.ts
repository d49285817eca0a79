import type { Backend, ConductorStatus, Node } from "../../backends/index.js";
import type { NodeId } from "../../network/index.js";
import type { AgentKey, DnaHash } from "../../protocol/index.js";

/** A conductor refuses to deal with an agent in one DNA. */
export interface Block {
  by: NodeId;
  agent: AgentKey;
  /** Says who has blocked whom, and why. */
  text: string;
}

const LISTED = 12;

/** Everything that may be keeping a wait from ending, as sentences. A wait that knows no better cause lists these. */
export async function obstaclesIn(backend: Backend): Promise<string[]> {
  const statuses = await statusesIn(backend);
  const dnas = new Set([...statuses.values()].flatMap(({ spaces }) => spaces.map(({ dna }) => dna)));
  const blocks = await Promise.all([...dnas].map((dna) => blocksIn(statuses, dna)));
  const all = new Set([
    ...backend.rules.inForce.map(({ name }) => `${name} is in force.`),
    ...backend.nodes.filter((node) => !node.isRunning).map(({ id }) => `${id} is down.`),
    ...[...statuses].flatMap(([{ id }, { paused }]) => paused.map((stage) => `${id}'s ${stage} is paused.`)),
    ...blocks.flat().map(({ text }) => `${text}.`),
  ]);
  return [...[...all].slice(0, LISTED), ...(all.size > LISTED ? [`${all.size - LISTED} more are left out.`] : [])];
}

/** Of the conductors that can be asked. */
export async function statusesIn({ nodes }: Backend): Promise<Map<Node, ConductorStatus>> {
  const answers = await Promise.allSettled(nodes.map((node) => node.control("status")));
  return new Map(answers.flatMap((answer, index) => ("value" in answer ? [[nodes[index], answer.value]] : [])));
}

export async function blocksIn(statuses: Map<Node, ConductorStatus>, dna: DnaHash): Promise<Block[]> {
  const spaces = [...statuses].flatMap(([node, status]) =>
    status.spaces.filter((space) => space.dna === dna).map((space) => ({ node, ...space })),
  );
  const blocks: Block[] = [];
  for (const { node, blocked } of spaces.filter((space) => space.blocked.length > 0)) {
    const warrants = await node.control("inspect.warrants", dna).catch(() => []);
    for (const agent of blocked) {
      const name = spaces.find(({ agents }) => agents.includes(agent))?.node.id ?? agent;
      const proof = warrants.find(({ warrant }) => warrant.warrantee === agent)?.warrant.proof;
      const why = !proof
        ? ""
        : proof.kind === "ChainFork"
          ? " for a chain fork"
          : ` for an invalid action (${proof.reason})`;
      blocks.push({ by: node.id, agent, text: `${node.id} has blocked ${name} over a warrant${why}` });
    }
  }
  return blocks;
}

export function listOf(names: string[]): string {
  if (names.length > 6) return `${names.slice(0, 5).join(", ")} and ${names.length - 5} others`;
  return names.length > 1 ? `${names.slice(0, -1).join(", ")} and ${names.at(-1)}` : names.join("");
}
