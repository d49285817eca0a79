import type {
  AgentPubKey,
  AppBundleSource,
  AppWebsocket,
  CallZomeRequest,
  CellId,
  ClonedCell,
  DnaProperties,
  DnaSource,
  InstalledAppId,
  MembraneProof,
  ProvisionedCell,
  RoleName,
  RoleSettingsMap,
  SignalCb,
} from "@holochain/client";
import type { Conductor } from "./conductor.js";
import type { PlayerFaults } from "./faults/index.js";
import type { Signals } from "./signals.js";

/** Tryorama's `Player`, which a suite may put together by hand. */
export interface PlainPlayer {
  agentPubKey: AgentPubKey;
  conductor: Conductor;
}

/** Tryorama's `PlayerApp`, likewise. */
export interface PlainPlayerApp extends PlainPlayer, AgentApp {
  appWs: AppWebsocket;
}

export interface PlayerBasics extends PlainPlayer {
  /** Its `label`, or else alice, bob, carol and so on. */
  name: string;
  /** The name of the host that it runs on; "local" without the option `hosts`. */
  host: string;
}

/** An agent and the conductor that it runs on. */
export interface Player extends PlayerBasics, PlayerFaults {}

/** A player with an app installed and running. */
export interface PlayerApp extends Player, AgentApp {
  appWs: AppWebsocket;
  /** Every app signal since the app was installed. */
  signals: Signals;
}

export interface AgentApp {
  appId: string;
  agentPubKey: AgentPubKey;
  cells: CallableCell[];
  /** By role name, or by clone id. */
  namedCells: Map<RoleName, CallableCell>;
}

export type CallableCell = Pick<ClonedCell | ProvisionedCell, "name" | "cell_id" | "dna_modifiers"> &
  Partial<ClonedCell> &
  Partial<ProvisionedCell> & { callZome: CallZomeFn };

export type CallZomeFn = <Result>(request: CellZomeCallRequest, timeoutMs?: number) => Promise<Result>;

export type CellZomeCallRequest = Omit<CallZomeRequest, "cap_secret" | "cell_id">;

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

/** Only `targetArcFactor` matters to Fermata's conductor. The rest tune the real one, on the `holochain` backend. */
export interface NetworkConfig {
  /** 0 for a node that holds nothing for others; otherwise 1. */
  targetArcFactor?: number;
  initiateIntervalMs?: number;
  minInitiateIntervalMs?: number;
  initiateJitterMs?: number;
  roundTimeoutMs?: number;
  transportTimeoutS?: number;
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

export interface ConductorCell {
  conductor: Conductor;
  cellId: CellId;
}

export interface Dna {
  source: DnaSource;
  membraneProof?: MembraneProof;
  properties?: DnaProperties;
  roleName?: string;
}
