import { inspect } from "node:util";
import type { NodeId } from "../../network/index.js";
import { hashFromBytes, hashToBytes, type Hash } from "../../protocol/index.js";
import type { Conductor } from "../conductor.js";

/** A player stands for its conductor, so players who share one share its faults. */
export type Party = Conductor | { conductor: Conductor };

/** As the client gives it, or as text (`uhCkk…`). */
export type AnyHash = Uint8Array | string;

export type OneOrMore<Value> = Value | readonly Value[];

export function listOf<Value>(values: OneOrMore<Value>): readonly Value[] {
  return Array.isArray(values) ? values : [values as Value];
}

export function conductorOf(party: Party, role: string): Conductor {
  const conductor = typeof party === "object" && party !== null && "conductor" in party ? party.conductor : party;
  if (typeof conductor?.node?.id === "string") return conductor;
  throw new TypeError(`${role} must be a player or a conductor, but got ${shown(party)}.`);
}

export function nodesOf(parties: OneOrMore<Party>, role: string): NodeId[] {
  const nodes = listOf(parties).map((party) => conductorOf(party, role).node.id);
  if (nodes.length === 0) throw new TypeError(`${role} is an empty list. Name at least one player.`);
  return [...new Set(nodes)];
}

export function textOfHash(hash: AnyHash, role: string): Hash {
  try {
    return hashFromBytes(typeof hash === "string" ? hashToBytes(hash as Hash) : hash);
  } catch (cause) {
    throw new TypeError(`${role} must be a Holochain hash, as bytes or as text, but got ${shown(hash)}.`, { cause });
  }
}

export function checkedDuration(valueMs: number, role: string): number {
  if (Number.isFinite(valueMs) && valueMs >= 0) return valueMs;
  throw new TypeError(`${role} must be a number of milliseconds, 0 or more, but got ${shown(valueMs)}.`);
}

export function shown(value: unknown): string {
  return inspect(value, { depth: 0, maxArrayLength: 4, maxStringLength: 60, breakLength: Infinity });
}
