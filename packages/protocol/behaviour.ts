import type { Line } from "./model/apps.js";

/** Where the lines differ in what they do, rather than in the shape of their data. */
export interface Behaviour {
  /** Whether an authority that sees a chain fork issues a warrant. */
  warrantsForks: boolean;
  /** Whether `get_agent_activity` with the local strategy stays local on a node that is no authority. */
  readsOwnActivity: boolean;
  /** Whether activity from the network has its status worked out again, from the filtered lists. */
  recomputesActivityStatus: boolean;
  reportsClosedChains: boolean;
}

export function behaviourOf(line: Line): Behaviour {
  return line === "0.6" ? HOLOCHAIN_0_6 : HOLOCHAIN_0_7;
}

const HOLOCHAIN_0_6: Behaviour = {
  warrantsForks: false,
  readsOwnActivity: false,
  recomputesActivityStatus: true,
  reportsClosedChains: false,
};

const HOLOCHAIN_0_7: Behaviour = {
  warrantsForks: true,
  readsOwnActivity: true,
  recomputesActivityStatus: false,
  reportsClosedChains: true,
};
