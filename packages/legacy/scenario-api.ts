import { inspect } from "node:util";
import { type Scenario, mapSeries, syncRunning } from "../scenario/index.js";
import { isPlayerConfig, resolveConfig, type PlayerConfig } from "./config.js";
import type { LazyScenario } from "./lazy-scenario.js";
import { Player } from "./player.js";
import { Placer } from "./placement.js";

export type PlayerConfigs = Record<string, PlayerConfig> | readonly PlayerConfig[];
export type MachineConfigs = Record<string, PlayerConfigs>;

/** A scenario's `s`. It is a plain object, since middleware changes it by copying. */
export interface ScenarioApi {
  /** The description that the scenario was registered with. */
  description: string;
  /** With `spawn`, it also starts the players and waits until all are in sync. */
  players(configs: readonly PlayerConfig[], spawn?: unknown): Promise<Player[]>;
  players(configs: PlayerConfigs | MachineConfigs, spawn?: unknown): Promise<Record<string, Player>>;
  /** Resolves when all running instances of each DNA are in sync. */
  consistency(players?: Player[]): Promise<void>;
  /** Throws, and so fails the scenario. */
  fail(reason: unknown): void;
  /** Today's scenario, with its `network` and `clock`. */
  scenario(): Promise<Scenario>;
  /** @internal */
  placer: Placer;
  /** @internal Lets an executor clean up before it ends its test, and takes over the report of a failure. */
  endAfter(work: Promise<unknown>): Promise<void>;
}

export interface Placed {
  name: string;
  config: PlayerConfig;
  machine: string | undefined;
}

const MAX_DEPTH = 8;

export function scenarioApi(description: string, lazy: LazyScenario, timeoutMs?: number): ScenarioApi {
  const placer = new Placer();
  async function consistency(players?: Player[]): Promise<void> {
    const { world, conductors } = await lazy.get();
    await syncRunning(world, players?.map(({ conductor }) => conductor) ?? conductors, timeoutMs);
  }

  async function players(configs: PlayerConfigs | MachineConfigs, spawn?: unknown): Promise<unknown> {
    const placed = placedIn(configs);
    const scenario = await lazy.get();
    const made = await mapSeries(placed, async ({ name, config, machine }) => {
      const args = { scenarioName: description, playerName: name, uuid: scenario.networkSeed };
      return new Player(name, await resolveConfig(config, args), placer.place(scenario, name, machine));
    });
    if (spawn) {
      await scenario.world.joinEach(made, (player) => player.spawn());
      await consistency();
    }
    const byName = Object.fromEntries(made.map((player) => [player.name, player]));
    return Object.keys(byName).every((name, index) => name === String(index)) ? Object.values(byName) : byName;
  }

  return {
    description,
    players: players as ScenarioApi["players"],
    consistency,
    fail(reason) {
      throw new Error(`s.fail: ${reason}`);
    },
    scenario: () => lazy.get(),
    placer,
    endAfter: (work) => lazy.endAfter(work),
  };
}

/** Each middleware may have wrapped the configs in a machine. A player's machine is the innermost one. */
export function placedIn(configs: unknown, path: string[] = []): Placed[] {
  if (
    typeof configs !== "object" ||
    configs === null ||
    "file" in configs ||
    "kind" in configs ||
    path.length > MAX_DEPTH
  ) {
    const place = path.length > 0 ? `for ${inspect(path.at(-1))} ` : "";
    throw new TypeError(
      `s.players takes { alice: Config.gen({ app: dna }) }, but ${place}it got ${inspect(configs, { depth: 0 })}.`,
    );
  }
  const placed = Object.entries(configs).flatMap(([name, config]) =>
    isPlayerConfig(config) ? [{ name, config, machine: path.at(-1) }] : placedIn(config, [...path, name]),
  );
  const twin = placed.find(({ name }, index) => placed.findIndex((other) => other.name === name) < index);
  if (twin) throw new Error(`Two players are named ${inspect(twin.name)}. Rename one.`);
  return placed;
}
