import { inspect } from "node:util";
import type { CellId, DnaHash as DnaHashBytes } from "@holochain/client";
import { hashFromBytes, type DnaHash } from "../../protocol/index.js";
import type { Conductor } from "../conductors/conductor.js";
import { durationOf, shown } from "../input/checks.js";
import { PageCalls } from "../pages/page-calls.js";
import type { Player } from "../players/players.js";
import { listOf } from "../waits/obstacles.js";
import type { World } from "../world/world.js";
import { explainGaps } from "./causes.js";
import { refuseDisagreement } from "./disagreements.js";
import { areDumpsEqual, describeDumps, participantOf, type HostedCell } from "./dumps.js";
import { isSynced, type Group, type KnownGaps } from "./gaps.js";

const DEFAULT_TIMEOUT_MS = 40_000;

/** A cell, and the conductor that runs it. */
export interface ConductorCell {
  /** The conductor that runs the cell. */
  conductor: Conductor;
  /** The hash of its DNA and the key of its agent. */
  cellId: CellId;
}

type Member = Pick<Player, "conductor" | "agentPubKey">;

/**
 * Resolves when each of these players has integrated every op of theirs that it ought to hold, and nothing that could
 * change this is queued or in flight. If time runs out, the error names the ops, the nodes and the cause.
 * @param intervalMs Matters only on the `holochain` backend, which has to be polled.
 */
export async function dhtSync(
  players: Member[],
  dnaHash: DnaHashBytes,
  intervalMs = 500,
  timeoutMs = DEFAULT_TIMEOUT_MS,
): Promise<void> {
  const cells = cellsOf(players, dnaHash);
  if (cells.length > 0) await syncCells(worldOf(cells), cells, intervalMs, timeoutMs);
}

/** Waits until the running cells of each DNA are in sync. Conductors that are down are left out. */
export async function syncRunning(
  world: World,
  conductors: HostedCell["conductor"][],
  timeoutMs = DEFAULT_TIMEOUT_MS,
): Promise<void> {
  const running = conductors.filter(({ node }) => node.isRunning);
  const cellIds = await Promise.all(running.map((conductor) => conductor.adminWs().listCellIds()));
  const cells = running.flatMap((conductor, index) => cellIds[index].map((cellId) => ({ conductor, cellId })));
  for (const dna of new Set(cells.map(dnaOf))) {
    await syncCells(
      world,
      cells.filter((cell) => dnaOf(cell) === dna),
      undefined,
      timeoutMs,
    );
  }
}

async function syncCells(world: World, cells: HostedCell[], intervalMs: unknown, timeoutMs: number): Promise<void> {
  const group = groupOf(world, cells);
  const { backend, nodes, dna } = group;
  const gaps: KnownGaps = [];
  const pages = new PageCalls(nodes);
  const check = (): Promise<boolean> =>
    backend.survey ? isSynced(group, () => refuseDisagreement(nodes, dna), gaps) : areDumpsEqual(cells);
  await world.moments.wait({
    what: `${listOf(nodes.map(({ id }) => id))} to sync`,
    moment: "dhtSync",
    intervalMs,
    timeoutMs: durationOf("timeoutMs", timeoutMs),
    check: () => pages.areAnswered && check(),
    explain: () => (!pages.areAnswered ? pages.explain() : backend.survey ? explainGaps(group) : describeDumps(cells)),
    watchers: pages.watchers,
  });
}

/** Whether `dhtSync` would resolve now. */
export async function areDhtsSynced(players: Member[], dnaHash: DnaHashBytes): Promise<boolean> {
  return areConductorCellsDhtsSynced(cellsOf(players, dnaHash));
}

/** Whether these cells are in sync now. It is `areDhtsSynced` for cells that belong to no player. */
export async function areConductorCellsDhtsSynced(cells: ConductorCell[]): Promise<boolean> {
  if (cells.length === 0) return true;
  const group = groupOf(worldOf(cells), cells);
  return group.backend.survey ? isSynced(group) : areDumpsEqual(cells);
}

function cellsOf(players: Member[], dnaHash: DnaHashBytes): ConductorCell[] {
  if (!Array.isArray(players) || !players.every((player) => player?.conductor?.node)) {
    throw new TypeError(`The first argument must be an array of players, but it is ${inspect(players, { depth: 0 })}.`);
  }
  return players.map(({ conductor, agentPubKey }) => ({ conductor, cellId: [dnaHash, agentPubKey] }));
}

function worldOf(cells: ConductorCell[]): World {
  const { world } = cells[0].conductor;
  if (cells.every(({ conductor }) => conductor.world === world)) return world;
  throw new Error(
    "These players are in different scenarios, or were made with different signalling servers, so they can never sync.",
  );
}

function groupOf({ backend }: World, cells: HostedCell[]): Group {
  const [dna, ...otherDnas] = cells.map(dnaOf);
  if (otherDnas.some((other) => other !== dna)) throw new Error("Cannot compare DHT state of different DNAs");
  const nodes = [...new Set(cells.map(({ conductor }) => conductor.node))];
  const down = nodes.find((node) => !node.isRunning);
  if (down) throw new Error(`${down.id}'s conductor is down, so it cannot sync. Start it, or leave it out.`);
  return { backend, dna, nodes, participants: cells.map(participantOf) };
}

function dnaOf({ cellId: [bytes] }: HostedCell): DnaHash {
  try {
    return hashFromBytes<"dna">(bytes, "dna");
  } catch (cause) {
    throw new TypeError(`Expected a DNA hash, such as player.cells[0].cell_id[0], but received ${shown(bytes)}.`, {
      cause,
    });
  }
}
