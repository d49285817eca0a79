import type { AgentPubKey, CellId, MembraneProof } from "@holochain/client";
import type { DnaDefinition, ZomeOutline } from "../../hdk/index.js";
import type { CallableCell, PlayerApp } from "../../scenario/index.js";

/** A `.dna` file, or a DNA or zome written in TypeScript. */
export type BareDna = { path: string | URL } | DnaDefinition | ZomeOutline;

export type HappDna =
  BareDna | { source: BareDna; roleId?: string; properties?: unknown; membraneProof?: MembraneProof };

/** One agent's DNAs. */
export type AgentDnas = readonly HappDna[] | AgentHappOptions;

export interface AgentHappOptions {
  dnas: readonly HappDna[];
  agentPubKey?: AgentPubKey;
  /** The network seed. */
  uid?: string;
  properties?: unknown;
  signalHandler?: HappSignalHandler;
}

export interface AgentsHappsOptions extends Omit<AgentHappOptions, "dnas" | "agentPubKey"> {
  agentsDnas: readonly AgentDnas[];
}

export interface HappBundleOptions {
  agentPubKey?: AgentPubKey;
  installedAppId?: string;
  /** The network seed. */
  uid?: string;
  membraneProofs?: Record<string, MembraneProof>;
  signalHandler?: HappSignalHandler;
}

export interface HappSignal {
  type: "Signal";
  data: { cellId: CellId; payload: unknown };
}

export type HappSignalHandler = (signal: HappSignal) => void;

export type HappCell = CallableCell & { role_id: string };

/** A player of today, which also has the fields of Tryorama 0.5. */
export interface AgentHapp extends PlayerApp {
  happId: string;
  cells: HappCell[];
  namedCells: Map<string, HappCell>;
}
