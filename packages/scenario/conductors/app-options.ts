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

/** An app, as a scenario takes it. */
export interface AppWithOptions {
  /** The path or the bytes of a `.happ`, a `.webhapp` or a `.dna`. */
  appBundleSource: AppBundleSource | UntaggedBundleSource;
  /** How it is installed. */
  options?: AppOptions;
  /** The player's name. */
  label?: string;
  /** One of `scenario.hosts`; by default the next in turn. */
  host?: string;
}

/** How clients before 0.19 named a bundle. */
export type UntaggedBundleSource = { path: string } | { bytes: Uint8Array };

/** How an app is installed. */
export interface AppOptions {
  /** The agent's key. A new one is made by default. */
  agentPubKey?: AgentPubKey;
  /** The id to install the app under. */
  installedAppId?: string;
  /** Apps with different seeds are in different networks. A scenario gives its own by default. */
  networkSeed?: string;
  /** Modifiers and membrane proofs, by role. */
  rolesSettings?: RoleSettingsMap;
  /** Is called with each of the app's signals, if the scenario connects the app. */
  signalHandler?: SignalCb;
  /** The network settings of the conductor that is started for it. */
  networkConfig?: NetworkConfig;
}

/** What `conductor.installAgentsApps` takes. */
export interface AgentsAppsOptions {
  /** The apps to install. */
  agentsApps: AppWithOptions[];
  /** Unused, as in Tryorama: give it in each app's `options`. */
  networkSeed?: string;
  /** Unused, as in Tryorama: give it in each app's `options`. */
  installedAppId?: InstalledAppId;
}

/** The options of `Conductor.create`. */
export interface ConductorOptions {
  /** With false, it waits for `startUp`. */
  startup?: boolean;
  /** Conductors with the same URL find each other. Fermata's own conductors never contact it. */
  bootstrapServerUrl?: URL;
  /** For requests to the Admin and App API, in milliseconds. */
  timeout?: number;
  /** Its name in errors, logs and traces. */
  label?: string;
  /** The name of the host to run it on. */
  host?: string;
}

/** The options of `createConductor`. */
export type CreateConductorOptions = Pick<ConductorOptions, "bootstrapServerUrl" | "timeout" | "label" | "host">;

/** Tryorama's description of a DNA to install, for suites that import the type. */
export interface Dna {
  /** Where the DNA comes from. */
  source: DnaSource;
  /** The proof with which its agent joins. */
  membraneProof?: MembraneProof;
  /** The DNA's properties. */
  properties?: DnaProperties;
  /** The name of its role. */
  roleName?: string;
}
