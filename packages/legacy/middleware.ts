import { inspect } from "node:util";
import { LOCAL_HOST } from "../remote/index.js";
import { pause, Turns } from "../scenario/index.js";
import type { PlayerConfig } from "./config.js";
import type { Player } from "./player.js";
import { placedIn, type MachineConfigs, type ScenarioApi } from "./scenario-api.js";

/** What follows `s` is up to the middleware: with `tapeExecutor` it is tape's `t`. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- so that `t.equal` needs no annotation
export type ScenarioFn = (s: ScenarioApi, ...rest: any[]) => unknown;
/** Runs a scenario. Middleware is given one, and hands it the scenario that it has wrapped. */
export type Runner = (scenario: ScenarioFn) => Promise<unknown>;
/** Wraps a scenario, and hands the result to `run`. */
export type Middleware = (run: Runner, scenario: ScenarioFn) => Promise<unknown>;

/**
 * Joins any number of middleware into one. The first wraps the scenario itself, and each later one wraps the result.
 */
export function combine(...all: Middleware[]): Middleware {
  for (const [index, middleware] of all.entries()) {
    if (typeof middleware !== "function")
      throw new TypeError(`Middleware ${index + 1} must be a function, but it is ${inspect(middleware)}.`);
  }
  return all.reduceRight<Middleware>(
    (outer, inner) => (run, scenario) => inner((wrapped) => outer(run, wrapped), scenario),
    (run, scenario) => run(scenario),
  );
}

/** Another name for `combine`. */
export const compose = combine;

/** Keeps the players on this machine, whatever hosts there are. */
export const localOnly: Middleware = changing((s) => {
  s.placer.isLocalOnly = true;
  return { players: (configs, spawn) => s.players({ [LOCAL_HOST]: configs } as unknown as MachineConfigs, spawn) };
});

/** Puts all players on one conductor. */
export const singleConductor: Middleware = changing((s) => {
  s.placer.isShared = true;
  return {};
});

/** Gives each player `callSync`: a call, and then `s.consistency()`. */
export const callSync: Middleware = changing((s) => ({
  async players(configs, spawn) {
    const players = await s.players(configs, spawn);
    for (const player of Object.values(players)) {
      player.callSync = async (...args) => {
        const result = await player.call(...args);
        await s.consistency();
        return result;
      };
    }
    return players;
  },
}));

/** Spreads the players over the scenario's hosts, so many to a machine. It may be given to `combine` without being called. */
export function groupPlayersByMachine(playersPerMachine?: number): Middleware;
export function groupPlayersByMachine(machines: readonly string[], playersPerMachine?: number): Middleware;
export function groupPlayersByMachine(run: Runner, scenario: ScenarioFn): Promise<unknown>;
export function groupPlayersByMachine(first?: unknown, second?: unknown): Middleware | Promise<unknown> {
  if (typeof first === "function") return groupPlayersByMachine()(first as Runner, second as ScenarioFn);
  const machines: string[] = Array.isArray(first) ? first : [];
  const size = (Array.isArray(first) ? second : (first ?? second)) ?? 1;
  if (typeof size !== "number" || !Number.isInteger(size) || size < 1)
    throw new TypeError(`The number of players to a machine must be 1 or more, but it is ${inspect(size)}.`);
  return changing((s) => {
    let count = 0;
    return {
      async players(configs, spawn) {
        const grouped: Record<string, Record<string, PlayerConfig>> = Object.create(null);
        for (const { name, config } of placedIn(configs)) {
          const group = Math.floor(count++ / size);
          const machine = machines[group % machines.length] ?? `machine ${group}`;
          grouped[machine] = { ...grouped[machine], [name]: config };
        }
        return s.players(grouped, spawn);
      },
    };
  });
}

/** Spreads the players over the scenario's hosts, one to a machine. */
export function machinePerPlayer(machines: readonly string[] = []): Middleware {
  return groupPlayersByMachine(machines, 1);
}

/** Runs the scenarios one after another, as tape does by itself. */
export function runSeries(): Middleware {
  const turns = new Turns();
  return (run, scenario) => turns.take(() => run(scenario));
}

/** Makes `s.consistency()` a fixed pause. */
export function dumbWaiter(durationMs: number): Middleware {
  return changing(() => ({ consistency: () => pause(durationMs) }));
}

interface Changes {
  players?(configs: MachineConfigs, spawn?: unknown): Promise<Record<string, Player>>;
  consistency?(): Promise<void>;
}

function changing(changesTo: (s: ScenarioApi) => Changes): Middleware {
  return (run, scenario) => run((s, ...rest) => scenario({ ...s, ...changesTo(s) } as ScenarioApi, ...rest));
}
