import type {
  AgentPubKey,
  AppBundleSource,
  DnaProperties,
  DnaSource,
  InstalledAppId,
  MembraneProof,
  RoleSettingsMap,
  SignalCb,
} from "@holochain/client";
import type { NetworkConfig } from "./network-config.js";

export interface AppWithOptions {
  appBundleSource: AppBundleSource | UntaggedBundleSource;
  options?: AppOptions;
  /** The player's name. */
  label?: string;
  /** One of `scenario.hosts`; by default the next in turn. */
  host?: string;
}

/** How clients before 0.19 named a bundle. */
export type UntaggedBundleSource = { path: string } | { bytes: Uint8Array };

export interface AppOptions {
  agentPubKey?: AgentPubKey;
  installedAppId?: string;
  networkSeed?: string;
  /** Modifiers and membrane proofs, by role. */
  rolesSettings?: RoleSettingsMap;
  signalHandler?: SignalCb;
  networkConfig?: NetworkConfig;
}

export interface AgentsAppsOptions {
  agentsApps: AppWithOptions[];
  /** Unused, as in Tryorama: give it in each app's `options`. */
  networkSeed?: string;
  /** Unused, as in Tryorama: give it in each app's `options`. */
  installedAppId?: InstalledAppId;
}

export interface ConductorOptions {
  /** With false, it waits for `startUp`. */
  startup?: boolean;
  bootstrapServerUrl?: URL;
  /** For requests to the Admin and App API, in milliseconds. */
  timeout?: number;
  label?: string;
  host?: string;
}

export type CreateConductorOptions = Pick<ConductorOptions, "bootstrapServerUrl" | "timeout" | "label" | "host">;

export interface Dna {
  source: DnaSource;
  membraneProof?: MembraneProof;
  properties?: DnaProperties;
  roleName?: string;
}
