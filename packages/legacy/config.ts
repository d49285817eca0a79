import { basename } from "node:path";
import { inspect } from "node:util";
import type { DnaDefinition, ZomeOutline } from "../hdk/index.js";
import { refuseDnaJson } from "./happs/dna-app.js";

/** The path of a `.dna` file, or a DNA or zome written in TypeScript. */
export type DnaFile = string | URL | DnaDefinition | ZomeOutline;

/** What `Config.dna` returns. */
export interface DnaConfig {
  /** The DNA itself. */
  file: DnaFile;
  /** A name for the DNA. */
  id: string;
  /** Instances whose `uuid`s differ are in different networks. */
  uuid?: string;
  /** The DNA's properties. */
  properties?: unknown;
}

/** One cell of a player. */
export interface InstanceConfig {
  /** The name by which `player.call` finds it. */
  id: string;
  /** A player's instances with the same agent id share a key. By default each has its own. */
  agent?: { id: string };
  /** What it runs. */
  dna: DnaConfig;
}

export type Instances = Record<string, DnaConfig | DnaFile> | InstanceConfig[];

/** The settings of a player, apart from its instances. */
export interface CommonConfig {
  /** Any network config is accepted, and no server is contacted: the players find each other by themselves. */
  network?: unknown;
  /** With true, the player's starts, stops and calls are written to standard error. */
  logger?: boolean | object;
  /** Must be empty, since Holochain no longer has bridges. */
  bridges?: unknown[];
  /** Any other setting is accepted, and has no effect. */
  [other: string]: unknown;
}

/** What a config that is a function is given. */
export interface ConfigSeedArgs {
  /** The description that the scenario was registered with. */
  scenarioName: string;
  /** The name of the player that the config is for. */
  playerName: string;
  /** An id that is the same for all players of one scenario. */
  uuid: string;
}

type OrSeed<Value> = Value | ((args: ConfigSeedArgs) => Value | Promise<Value>);

/** A player's instances and settings, or a function that gives them. `Config.gen` makes one. */
export type PlayerConfig = OrSeed<CommonConfig & { instances: Instances }>;

/** Makes players' configs for the Orchestrator style. */
export const Config = {
  /** Names a DNA, and sets its network and its properties. */
  dna(file: DnaFile, id?: string, options: Pick<DnaConfig, "uuid" | "properties"> = {}): DnaConfig {
    const name = nameOf(file);
    return { file, id: id ?? name, ...options };
  },

  /** A player's config: its instances by id, and its settings. Either may be a function. */
  gen(
    instances: OrSeed<Instances>,
    common: OrSeed<CommonConfig> = {},
  ): (args: ConfigSeedArgs) => Promise<CommonConfig & { instances: InstanceConfig[] }> {
    if (typeof instances !== "function") instancesOf(instances);
    return async (args) => ({
      ...(await valueOf(common, args)),
      instances: instancesOf(await valueOf(instances, args)),
    });
  },

  /** With true, the player's starts, stops and calls are written to standard error. */
  logger(verbose: boolean | object = false): object {
    return typeof verbose === "object" ? verbose : { verbose };
  },

  /** Returns its argument, which has no effect. */
  network: <Network>(network: Network): Network => network,

  /** Is refused, since Holochain no longer has bridges. */
  bridge: (): never => refuseBridges(),
};

export interface ResolvedConfig {
  instances: InstanceConfig[];
  isVerbose: boolean;
}

export async function resolveConfig(config: PlayerConfig, args: ConfigSeedArgs): Promise<ResolvedConfig> {
  const { instances, logger, bridges } = await valueOf(config, args);
  if (bridges?.length) refuseBridges();
  return { instances: instancesOf(instances), isVerbose: logger === true || Object(logger).verbose === true };
}

export function isPlayerConfig(value: unknown): value is PlayerConfig {
  const { instances } = Object(value);
  return typeof value === "function" || (typeof instances === "object" && instances !== null);
}

async function valueOf<Value extends object>(given: OrSeed<Value>, args: ConfigSeedArgs): Promise<Value> {
  return typeof given === "function" ? given(args) : given;
}

function instancesOf(given: Instances): InstanceConfig[] {
  if (typeof given !== "object" || given === null)
    throw new TypeError(`Config.gen takes { instanceId: Config.dna(path) }, but got ${inspect(given)}.`);
  const instances = Array.isArray(given) ? given : Object.entries(given).map(([id, dna]) => ({ id, dna }));
  const ids = new Set<string>();
  return instances.map(({ dna, ...instance }) => {
    if (ids.has(instance.id)) throw new Error(`Two instances have the id ${inspect(instance.id)}. Rename one.`);
    ids.add(instance.id);
    const config = ("file" in Object(dna) ? dna : { file: dna }) as DnaConfig;
    return { ...instance, dna: Config.dna(config.file, config.id, config) };
  });
}

function nameOf(file: DnaFile): string {
  if (typeof file === "string" || file instanceof URL) {
    const path = String(file);
    refuseDnaJson(path);
    if (/^https?:/.test(path)) throw new Error(`Fermata downloads nothing. Fetch ${path}, and give the file's path.`);
    return basename(path, ".dna");
  }
  if (file?.kind === "dna" || file?.kind === "zome") return file.name;
  throw new TypeError(
    `A DNA is the path of a .dna file, or what defineDna or defineZome returns, but got ${inspect(file, { depth: 1 })}.`,
  );
}

function refuseBridges(): never {
  throw new Error(
    "Holochain no longer has bridges: zomes call the other roles of their app. Put the DNAs in one app, and use runScenario.",
  );
}
