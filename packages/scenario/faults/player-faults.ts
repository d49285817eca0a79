import type { NodeLoad } from "../../conductor/index.js";
import type { PlayerBasics } from "../types.js";
import { cellOf, type WhichCell } from "./cells.js";
import { Dishonest } from "./dishonest.js";
import { chainOf, opsOf, waitForHash, warrantsOf } from "./inspection.js";
import type { ChainItem, OpState, WarrantView } from "./inspection.js";
import type { AnyHash } from "./names.js";

/** What a `Player` has beyond Tryorama's. */
export interface PlayerFaults {
  /** Waits until its conductor has integrated a valid record, by action or entry hash, or an op. */
  waitFor(hash: AnyHash, options?: { cell?: WhichCell; timeoutMs?: number }): Promise<void>;
  /** Its source chain, oldest first. */
  chain(cell?: WhichCell): Promise<ChainItem[]>;
  /** Every op that its conductor has, and why any is still in limbo or was rejected. */
  ops(cell?: WhichCell): Promise<OpState[]>;
  warrants(cell?: WhichCell): Promise<WarrantView[]>;
  /** How much of a DNA's work falls to its conductor, counting messages since it last started. */
  load(cell?: WhichCell): Promise<NodeLoad>;
  dishonest: Dishonest;
}

export function playerFaults(player: PlayerBasics): PlayerFaults {
  return {
    waitFor: (hash, options) => waitForHash(player, hash, options),
    chain: (cell) => chainOf(player, cell),
    ops: (cell) => opsOf(player, cell),
    warrants: (cell) => warrantsOf(player, cell),
    load: async (cell) => player.conductor.node.control("inspect.load", (await cellOf(player, cell)).dna),
    dishonest: new Dishonest(player),
  };
}
