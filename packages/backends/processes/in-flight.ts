import type { NodeId } from "../../network/index.js";
import type { Probe } from "./services.js";

/**
 * Messages on their way, by receiver. The probes are not taken at one moment, so a count that differs either way
 * shows traffic. If both ends of every connection agree and no node was busy, none has been woken since.
 */
export function inFlightBetween(probes: ReadonlyMap<NodeId, Probe>): Map<NodeId, number> {
  const balances = new Map<string, { to: NodeId; balance: number }>();
  for (const { sent } of probes.values()) {
    for (const { connection, peer, count } of sent) {
      if (probes.has(peer)) balances.set(connection, { to: peer, balance: count });
    }
  }
  for (const [node, { received }] of probes) {
    for (const { connection, peer, count } of received) {
      if (probes.has(peer))
        balances.set(connection, { to: node, balance: (balances.get(connection)?.balance ?? 0) - count });
    }
  }
  const inFlight = new Map<NodeId, number>();
  for (const { to, balance } of balances.values()) {
    if (balance !== 0) inFlight.set(to, (inFlight.get(to) ?? 0) + Math.abs(balance));
  }
  return inFlight;
}
