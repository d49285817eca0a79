import type { AgentPubKey, CellId, MembraneProof } from "@holochain/client";
import type { DnaDefinition, ZomeOutline } from "../../hdk/index.js";
import type { CallableCell, PlayerApp } from "../../scenario/index.js";

/** A `.dna` file, or a DNA or zome written in TypeScript. */
export type BareDna = { path: string | URL } | DnaDefinition | ZomeOutline;

/** A DNA for Tryorama 0.5's methods, by itself or with settings. */
export type HappDna =
  BareDna | { source: BareDna; roleId?: string; properties?: unknown; membraneProof?: MembraneProof };

/** One agent's DNAs. */
export type AgentDnas = readonly HappDna[] | AgentHappOptions;

/** One agent's DNAs with settings, as Tryorama 0.5 took them. */
export interface AgentHappOptions {
  /** The DNAs, which become the roles of one app. */
  dnas: readonly HappDna[];
  /** The agent's key. A new one is made by default. */
  agentPubKey?: AgentPubKey;
  /** The network seed. */
  uid?: string;
  /** The properties of its DNAs. */
  properties?: unknown;
  /** Is called with each of the app's signals. */
  signalHandler?: HappSignalHandler;
}

/** What `conductor.installAgentsHapps` takes. */
export interface AgentsHappsOptions extends Omit<AgentHappOptions, "dnas" | "agentPubKey"> {
  /** The DNAs of each agent. */
  agentsDnas: readonly AgentDnas[];
}

/** How Tryorama 0.5's methods install a `.happ`. */
export interface HappBundleOptions {
  /** The agent's key. A new one is made by default. */
  agentPubKey?: AgentPubKey;
  /** The id to install the app under. */
  installedAppId?: string;
  /** The network seed. */
  uid?: string;
  /** The membrane proof of each role, by the role's name. */
  membraneProofs?: Record<string, MembraneProof>;
  /** Is called with each of the app's signals. */
  signalHandler?: HappSignalHandler;
}

/** A signal in the form that Tryorama 0.5 gave it. */
export interface HappSignal {
  /** Always "Signal". */
  type: "Signal";
  /** The cell that emitted it, and its decoded payload. */
  data: { cellId: CellId; payload: unknown };
}

/** Is called with each signal, in Tryorama 0.5's form. */
export type HappSignalHandler = (signal: HappSignal) => void;

/** A cell that also has the name of its role under Tryorama 0.5's name for that. */
export type HappCell = CallableCell & { role_id: string };

/** A player of today, which also has the fields of Tryorama 0.5. */
export interface AgentHapp extends PlayerApp {
  /** The same as `appId`. */
  happId: string;
  /** Its cells, in the order of its DNAs. */
  cells: HappCell[];
  /** Its cells, by the names of their roles. */
  namedCells: Map<string, HappCell>;
}
