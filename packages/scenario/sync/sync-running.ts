import type { Conductor } from "../conductor.js";
import { dhtSync } from "./dht-sync.js";

/** Waits until the running cells of each DNA are in sync. Conductors that are down are left out. */
export async function syncRunning(conductors: readonly Conductor[], timeoutMs?: number): Promise<void> {
  const running = conductors.filter((conductor) => conductor.isRunning);
  const cellIds = await Promise.all(running.map((conductor) => conductor.adminWs().listCellIds()));
  const byDna = new Map<string, { dna: Uint8Array; players: Parameters<typeof dhtSync>[0] }>();
  for (const [index, conductor] of running.entries()) {
    for (const [dna, agentPubKey] of cellIds[index]) {
      const key = Buffer.from(dna).toString("hex");
      byDna.set(key, { dna, players: [...(byDna.get(key)?.players ?? []), { conductor, agentPubKey }] });
    }
  }
  for (const { dna, players } of byDna.values()) await dhtSync(players, dna, undefined, timeoutMs);
}
