import type { Backend } from "../../backends/index.js";
import type { NodeId, Rule } from "../../network/index.js";
import type { FaultKind } from "../../trace/index.js";

export interface Fault {
  /** Ends the fault, and has the conductors make up for what they missed. Calling it again does nothing. */
  heal(): Promise<void>;
}

export interface FaultSpec {
  kind: FaultKind;
  name: string;
  nodes?: NodeId[];
}

interface Ledger {
  begun: number;
  /** How to end each network fault that is in force. */
  heals: Set<() => Promise<void>>;
}

const ledgers = new WeakMap<Backend, Ledger>();

/** Puts rules in force, before any request that the test makes afterwards. `onEnd` runs once they are gone. */
export function impose(backend: Backend, spec: FaultSpec, rules: Rule[], onEnd?: () => void): Fault {
  for (const rule of rules) backend.rules.add(rule);
  backend.rulesChanged();
  const recordEnd = recordFault(backend, spec);
  const { heals } = ledgerOf(backend);
  const heal = async (): Promise<void> => {
    if (!heals.delete(heal)) return;
    for (const rule of rules) backend.rules.remove(rule);
    recordEnd();
    onEnd?.();
    backend.rulesChanged();
    await catchUp(backend);
  };
  heals.add(heal);
  return { heal };
}

export async function healAll(backend: Backend): Promise<void> {
  // Newest first, so that what a hold lets go is not lost to a later rule.
  await Promise.all([...ledgerOf(backend).heals].reverse().map((heal) => heal()));
}

/** Waits for what was let go to arrive, and has gossip go at once rather than at its next round. */
export async function catchUp(backend: Backend): Promise<void> {
  await backend.delivered();
  await Promise.all(
    backend.nodes.map(async (node) => {
      try {
        if (node.isRunning) await node.control("gossipNow");
      } catch (error) {
        if (node.isRunning) throw error;
      }
    }),
  );
  await backend.delivered();
}

/** Returns a function that records its end. */
export function recordFault(backend: Backend, spec: FaultSpec): () => void {
  const fault = `fault ${++ledgerOf(backend).begun}`;
  backend.log?.record(null, { type: "fault-began", fault, ...spec });
  return () => backend.log?.record(null, { type: "fault-ended", fault });
}

function ledgerOf(backend: Backend): Ledger {
  let ledger = ledgers.get(backend);
  if (!ledger) ledgers.set(backend, (ledger = { begun: 0, heals: new Set() }));
  return ledger;
}
