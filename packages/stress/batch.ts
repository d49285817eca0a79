import { inspect } from "node:util";
import { mapParallel, mapSeries, type Mapper } from "../scenario/index.js";

/** In series a batch stops at the first error. In parallel it rejects once all calls have ended. */
export type IterationMode = "series" | "parallel";

type Predicate<Item> = (item: Item, index: number, all: Item[]) => unknown;

/** A player's cell, or in the Orchestrator style its instance. */
type CellOf<Player> = (Player extends { instances(): (infer Instance)[] }
  ? Instance
  : Player extends { cells: (infer Cell)[] }
    ? Cell
    : never) & { player: Player };

interface Plan<Player> {
  mode: IterationMode;
  playerFilters: Predicate<Player>[];
  cellFilters: Predicate<CellOf<Player>>[];
}

/** Does one thing for many players or cells. Narrowing it gives a new batch, and leaves this one as it is. */
export class Batch<Player extends object> {
  /** Its players, in order. */
  readonly members: Player[];
  #plan: Plan<Player> = { mode: "series", playerFilters: [], cellFilters: [] };

  /** Takes players in a list, or by name. */
  constructor(members: readonly Player[] | Record<string, Player>) {
    if (typeof members !== "object" || members === null || members instanceof Promise)
      throw new TypeError(`A Batch takes a list of players, but got ${inspect(members, { depth: 0 })}.`);
    this.members = Object.values(members);
  }

  /** A batch that works in series, which is the default, or in parallel. */
  iteration(mode: IterationMode): Batch<Player> {
    if (mode !== "series" && mode !== "parallel")
      throw new TypeError(`There is no iteration mode ${inspect(mode)}. Choose "series" or "parallel".`);
    return this.#with({ mode });
  }

  /** A batch of only the players that the predicate accepts. */
  players(predicate: Predicate<Player>): Batch<Player> {
    return this.#with({ playerFilters: [...this.#plan.playerFilters, predicate] });
  }

  /** A batch of only the cells that the predicate accepts. Its index counts within each player. */
  cells(predicate: Predicate<CellOf<Player>>): Batch<Player> {
    return this.#with({ cellFilters: [...this.#plan.cellFilters, predicate] });
  }

  /** The Orchestrator style's name for `cells`. */
  instances(predicate: Predicate<CellOf<Player>>): Batch<Player> {
    return this.cells(predicate);
  }

  /** Calls the function for each player, and resolves to the results in order. */
  async mapPlayers<Result>(fn: Mapper<Player, Result>): Promise<Result[]> {
    return this.#map(matching(this.members, this.#plan.playerFilters), fn);
  }

  /** Calls the function for each cell, which also has its `player`. */
  async mapCells<Result>(fn: Mapper<CellOf<Player>, Result>): Promise<Result[]> {
    const players = matching(this.members, this.#plan.playerFilters);
    const cells = players.flatMap((player) => matching(cellsOf(player), this.#plan.cellFilters));
    return this.#map(cells, fn);
  }

  /** The Orchestrator style's name for `mapCells`. */
  mapInstances<Result>(fn: Mapper<CellOf<Player>, Result>): Promise<Result[]> {
    return this.mapCells(fn);
  }

  #map<Item, Result>(items: Item[], fn: Mapper<Item, Result>): Promise<Result[]> {
    return this.#plan.mode === "series" ? mapSeries(items, fn) : mapParallel(items, fn);
  }

  #with(change: Partial<Plan<Player>>): Batch<Player> {
    const batch = new Batch<Player>(this.members);
    batch.#plan = { ...this.#plan, ...change };
    return batch;
  }
}

function matching<Item>(items: Item[], filters: Predicate<Item>[]): Item[] {
  return items.filter((...args) => filters.every((filter) => filter(...args)));
}

function cellsOf<Player extends object>(player: Player): CellOf<Player>[] {
  const given = player as { instances?(): object[]; cells?: object[] };
  const cells = given.instances?.() ?? given.cells;
  if (!cells) throw new TypeError(`This member of the Batch has no cells: ${inspect(player, { depth: 0 })}`);
  return cells.map((cell) => ({ ...cell, player }) as CellOf<Player>);
}
