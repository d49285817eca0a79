import type { Backend, ConductorStatus, Node } from "../../backends/index.js";
import type { NodeId } from "../../network/index.js";
import type { DnaHash, OpHash } from "../../protocol/index.js";
import { blocksIn, listOf, statusesIn, type Block } from "./obstacles.js";

/** Says what keeps an op from a node, given the running nodes that wrote or hold it. */
export type WhyAbsent = (op: OpHash, node: Node, holders: Node[]) => string;

/** Asks the conductors once, so that the function that it returns can explain any number of ops. */
export async function absenceExplainer(backend: Backend, dna: DnaHash): Promise<WhyAbsent> {
  const statuses = await statusesIn(backend);
  const blocks = await blocksIn(statuses, dna);
  const known = new Map<Node, NodeId[]>();
  for (const node of statuses.keys()) known.set(node, await node.control("inspect.knownNodes", dna).catch(() => []));

  const spaceAt = (node: Node): ConductorStatus["spaces"][number] | undefined =>
    statuses.get(node)?.spaces.find((space) => space.dna === dna);
  // A conductor stays in touch with another for as long as it has left one of its agents unblocked.
  const shuttingOut = (by: Node, other: Node): Block[] => {
    const agents = spaceAt(other)?.agents ?? [];
    const found = blocks.filter((block) => block.by === by.id && agents.includes(block.agent));
    return found.length === agents.length ? found : [];
  };

  return (op, node, holders) => {
    const others = holders.filter((holder) => holder !== node);
    const names = others.map(({ id }) => id);
    const cuts = others.map((other) => [...shuttingOut(node, other), ...shuttingOut(other, node)]);
    if (others.length > 0 && cuts.every((cut) => cut.length > 0)) return listOf(cuts.flat().map(({ text }) => text));
    const rules = backend.rules.keeping(op, node.id, names);
    if (rules.length > 0) return `kept away by ${listOf(rules)}`;
    const paused = holders.filter(
      (one) => statuses.get(one)?.paused.includes("publishing") && spaceAt(one)?.unpublished,
    );
    if (paused.length > 0) return `publishing is paused at ${listOf(paused.map(({ id }) => id))}`;

    const notReceived = `not received from ${listOf(names)}`;
    if (others.every((other) => spaceAt(other)?.agents.length === 0))
      return `${notReceived}, where no cell of the DNA is enabled`;
    if (others.every((other) => !known.get(node)?.includes(other.id) && !known.get(other)?.includes(node.id)))
      return `${notReceived}, whom it has not met. ${UNACQUAINTED}`;
    if (backend.rules.isActive) return `${notReceived}, under ${listOf(backend.rules.inForce.map(({ name }) => name))}`;
    const off = (["publish", "gossip"] as const).filter((route) => !node.settings[route]);
    return off.length > 0 ? `${notReceived}, with ${listOf(off)} switched off` : notReceived;
  };
}

const UNACQUAINTED =
  "With disableLocalServices, or with no running bootstrap server in common, players find each other only through " +
  "shareAllAgents, once their apps are installed";
