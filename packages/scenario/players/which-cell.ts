import { hashFromBytes, type CellId, type DnaHash } from "../../protocol/index.js";
import { textOfHash, type AnyHash } from "../input/checks.js";
import type { PlayerBasics } from "./basics.js";

/** One of `player.cells`, a cell id or a DNA hash. It can be left out for a player who runs only one cell. */
export type WhichCell = { cell_id: readonly Uint8Array[] } | readonly Uint8Array[] | AnyHash;

export async function cellsOf(player: PlayerBasics, which?: WhichCell): Promise<CellId[]> {
  const agent = hashFromBytes(player.agentPubKey, "agent");
  const { spaces } = await player.conductor.node.control("status");
  const cells = spaces.filter(({ agents }) => agents.includes(agent)).map(({ dna }) => ({ dna, agent }));
  if (cells.length === 0) throw new Error(`${player.name} runs no cell. Is its app installed and enabled?`);
  if (which === undefined) return cells;
  const id = typeof which === "object" && which !== null && "cell_id" in which ? which.cell_id : which;
  const dna = textOfHash(Array.isArray(id) ? id[0] : id, "The cell's DNA") as DnaHash;
  if (cells.some((cell) => cell.dna === dna)) return [{ dna, agent }];
  throw new Error(
    `${player.name} runs no cell of the DNA ${dna}. Give one of its cells that is enabled, such as player.cells[0].`,
  );
}

export async function cellOf(player: PlayerBasics, which?: WhichCell): Promise<CellId> {
  const cells = await cellsOf(player, which);
  if (cells.length === 1) return cells[0];
  throw new Error(`${player.name} runs ${cells.length} cells. Say which one, such as player.cells[0].`);
}
