// One process's measurements. The same file runs on Tryorama and on Fermata: `node side-by-side.js <module> <part>`.
import "@holochain/client";
import { chatroom, dnaOf, noop, openRoom, send, writeNote } from "../../fixtures/chatroom/chatroom.js";
import type * as Orchestrator from "../../packages/index.js";
import { report, residentMib, timed } from "./measure.js";

const LATER_SCENARIOS = 3;
const [SYNCS, WRITES, CALLS] = [10, 50, 200];
const [CROWD, CROWD_WRITES] = [10, 100];

// Tryorama's clean-up can close a socket under a request of its own that nobody awaits.
process.on("unhandledRejection", (error: Error) => {
  if (error.name !== "ClientClosedWithPendingRequests") throw error;
});

const [module, part] = process.argv.slice(2);
const { Scenario, dhtSync } = (await import(module)) as typeof Orchestrator;
const parts: Record<string, () => Promise<void>> = { start, pair, crowd };
await parts[part]();

async function start(): Promise<void> {
  await withPlayers(2, "first");
}

async function pair(): Promise<void> {
  await withPlayers(2, "first", async (players) => {
    const [alice] = players;
    const room = await openRoom(players, dhtSync);
    for (let count = 0; count < SYNCS; count++) {
      await timed("sync", () => send(alice, `message ${count}`, room).then(() => dhtSync(players, dnaOf(alice))));
    }
    for (let count = 0; count < WRITES; count++) await timed("write", () => writeNote(alice, `note ${count}`));
    await dhtSync(players, dnaOf(alice));
    for (let count = 0; count < CALLS; count++) await timed("noop", () => noop(alice));
    report("memory", await residentMib());
  });
  for (let count = 0; count < LATER_SCENARIOS; count++) await withPlayers(2, "later");
}

async function crowd(): Promise<void> {
  const startMs = performance.now();
  await withPlayers(CROWD, null, async (players) => {
    for (let count = 0; count < CROWD_WRITES; count++) await writeNote(players[count % CROWD], `note ${count}`);
    await dhtSync(players, dnaOf(players[0]), undefined, 600_000);
    report("crowd", performance.now() - startMs);
  });
}

async function withPlayers(
  count: number,
  startMeasure: string | null,
  use?: (players: Orchestrator.PlayerApp[]) => Promise<void>,
): Promise<void> {
  const startMs = performance.now();
  const scenario = new Scenario();
  try {
    const players = await scenario.addPlayersWithSameApp(chatroom, count);
    await noop(players[0]);
    if (startMeasure) report(startMeasure, performance.now() - startMs);
    await scenario.shareAllAgents();
    await use?.(players);
  } finally {
    await scenario.cleanUp();
  }
}
