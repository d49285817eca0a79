import type { Conductor } from "../conductors/conductor.js";
import type { World } from "../world/world.js";
import { syncRunning } from "./dht-sync.js";

/** Ends every fault, and waits until the cells of each DNA are in sync. */
export async function settle(world: World, conductors: Conductor[]): Promise<void> {
  await world.faults.healAll();
  await Promise.all(conductors.map((conductor) => conductor.startUp()));
  for (const { node } of world.backend.survey ? conductors : []) {
    for (const stage of (await node.control("status")).paused) await node.control("stages.resume", stage);
  }
  await syncRunning(world, conductors);
}

/** What a scenario must still pass once the test is done with it. */
export async function checkEnding(world: World, conductors: Conductor[]): Promise<void> {
  if (world.ending) return;
  world.cues.assertDone();
  for (const check of world.finalChecks) check();
  if (!world.conditions.hasFinalOnes) return;
  await settle(world, conductors);
  await world.conditions.checkFinalOnes();
}
