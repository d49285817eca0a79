import { inspect, isDeepStrictEqual } from "node:util";
import type { CellId, DhtArc, DnaHash } from "@holochain/client";
import { hashFromBytes } from "../../protocol/index.js";
import type { Conductor } from "../conductors/conductor.js";
import type { PlainPlayerApp } from "../players/basics.js";
import { obstaclesIn } from "../waits/obstacles.js";
import { dumpOf } from "./dumps.js";

/** Waits until a player's storage arc is this one; null is the empty arc. */
export async function storageArc(
  player: PlainPlayerApp,
  dnaHash: DnaHash,
  arc: DhtArc,
  intervalMs = 500,
  timeoutMs = 40_000,
): Promise<void> {
  await player.conductor.world.moments.wait({
    intervalMs,
    what: `${player.conductor.name}'s storage arc to be ${inspect(arc)}`,
    timeoutMs,
    check: async () => isDeepStrictEqual(await getPlayerStorageArc(player, dnaHash), arc),
    explain: async () => `It is ${inspect(await getPlayerStorageArc(player, dnaHash))}. ${arcRuleOf(player.conductor)}`,
  });
}

function arcRuleOf({
  backend,
  node: {
    settings: { arcs },
  },
}: Conductor): string {
  if (arcs === "empty") return "With targetArcFactor 0 it stays empty.";
  if (arcs === "grow" || !backend.survey) return "It starts empty, and fills after a round of gossip with a peer.";
  if (arcs === "full") return 'Arcs start full, unless the option `arcs` is "grow".';
  return `The option \`arcs\` gives it a share of the DHT, with a redundancy of ${arcs.redundancy}.`;
}

/** The part of a DNA's address space for which a player is an authority now. */
export async function getPlayerStorageArc(player: PlainPlayerApp, dnaHash: DnaHash): Promise<DhtArc> {
  const dna = hashFromBytes<"dna">(dnaHash, "dna");
  const metrics = await player.appWs.dumpNetworkMetrics({ dna_hash: dnaHash, include_dht_summary: false });
  const local = metrics[dna]?.local_agents.find(({ agent }) => Buffer.from(agent).equals(player.agentPubKey));
  if (!local) throw new Error(`${player.conductor.name} has no running cell of the DNA ${dna}.`);
  return local.storage_arc;
}

/** Waits until a player's conductor has integrated exactly this many ops of a cell's DNA. */
export async function integratedOpsCount(
  player: PlainPlayerApp,
  cellId: CellId,
  target: number,
  intervalMs = 500,
  timeoutMs = 40_000,
): Promise<void> {
  const { conductor } = player;
  const count = async (): Promise<number> => (await dumpOf({ conductor, cellId })).integrated.length;
  await conductor.world.moments.wait({
    intervalMs,
    what: `${conductor.name} to have integrated ${target} ops`,
    timeoutMs,
    check: async () => (await count()) === target,
    explain: async () => {
      const reached = await count();
      const causes =
        reached > target
          ? ["The count has to match exactly, and never goes down."]
          : await obstaclesIn(conductor.backend);
      return [`It has integrated ${reached}.`, ...causes].join("\n");
    },
  });
}
