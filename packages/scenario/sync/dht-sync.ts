import { inspect } from "node:util";
import type { DnaHash as DnaHashBytes } from "@holochain/client";
import { waitUntil, type Backend, type Node } from "../../backends/index.js";
import { hashFromBytes, type DnaHash } from "../../protocol/index.js";
import { refuseDisagreement } from "../disagreements.js";
import { durationOf } from "../options.js";
import type { ConductorCell, Player } from "../types.js";
import { explainGaps, listOf } from "./causes.js";
import { areDumpsEqual, describeDumps } from "./dumps.js";
import { isSynced, type KnownGaps } from "./gaps.js";
import { waitOrPoll } from "./poll.js";

const UNACQUAINTED = "With disableLocalServices, players find each other only through shareAllAgents.";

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
  timeoutMs = 40_000,
): Promise<void> {
  const cells = cellsOf(players, dnaHash);
  if (cells.length === 0) return;
  const { backend, nodes, dna } = groupOf(cells);
  const what = `${listOf(nodes.map(({ id }) => id))} to sync`;
  const limitMs = durationOf("timeoutMs", timeoutMs);
  if (!backend.survey) {
    return waitOrPoll(backend, intervalMs, {
      what,
      moment: "dhtSync",
      timeoutMs: limitMs,
      isDone: () => areDumpsEqual(cells),
      explain: () => describeDumps(cells),
    });
  }
  const { discovery } = cells[0].conductor.world.settings.backendOptions;
  const gaps: KnownGaps = [];
  await waitUntil(backend, {
    what,
    moment: "dhtSync",
    timeoutMs: limitMs,
    check: async () => (await isSynced(backend, nodes, dna, () => refuseDisagreement(nodes, dna), gaps)) || undefined,
    explain: async () => (await explainGaps(backend, nodes, dna)) + (discovery ? "" : `\n${UNACQUAINTED}`),
  });
}

/** Whether `dhtSync` would resolve now. */
export async function areDhtsSynced(players: Member[], dnaHash: DnaHashBytes): Promise<boolean> {
  return areConductorCellsDhtsSynced(cellsOf(players, dnaHash));
}

export async function areConductorCellsDhtsSynced(cells: ConductorCell[]): Promise<boolean> {
  if (cells.length === 0) return true;
  const { backend, nodes, dna } = groupOf(cells);
  return backend.survey ? isSynced(backend, nodes, dna) : areDumpsEqual(cells);
}

function cellsOf(players: Member[], dnaHash: DnaHashBytes): ConductorCell[] {
  if (!Array.isArray(players) || !players.every((player) => player?.conductor?.node)) {
    throw new TypeError(`The first argument must be an array of players, but it is ${inspect(players, { depth: 0 })}.`);
  }
  return players.map(({ conductor, agentPubKey }) => ({ conductor, cellId: [dnaHash, agentPubKey] }));
}

function groupOf(cells: ConductorCell[]): { backend: Backend; nodes: Node[]; dna: DnaHash } {
  const [dna, ...otherDnas] = cells.map(({ cellId }) => dnaOf(cellId[0]));
  if (otherDnas.some((other) => other !== dna)) throw new Error("Cannot compare DHT state of different DNAs");
  const { backend } = cells[0].conductor;
  for (const { conductor } of cells) {
    if (conductor.backend !== backend)
      throw new Error("These players are in different scenarios, so they can never sync.");
    if (!conductor.isRunning)
      throw new Error(`${conductor.name}'s conductor is down, so it cannot sync. Start it, or leave it out.`);
  }
  return { backend, nodes: [...new Set(cells.map(({ conductor }) => conductor.node))], dna };
}

function dnaOf(bytes: Uint8Array): DnaHash {
  try {
    return hashFromBytes<"dna">(bytes, "dna");
  } catch (cause) {
    const received = inspect(bytes, { depth: 0, maxArrayLength: 4, breakLength: Infinity });
    throw new TypeError(`Expected a DNA hash, such as player.cells[0].cell_id[0], but received ${received}.`, {
      cause,
    });
  }
}
