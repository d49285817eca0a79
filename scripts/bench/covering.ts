// The CPU time of one scenario, its workers included, with whatever FERMATA_COVERAGE says: `node covering.js <module> <app>`.
import "@holochain/client";
import { chatroom, dnaOf, getRoomMessages, openRoom, send } from "../../fixtures/chatroom/chatroom.js";
import { call, exercise, lines } from "../../fixtures/lines/lines.js";
import type * as Fermata from "../../packages/index.js";
import { cpuMsOf, report } from "./measure.js";

const [module, app] = process.argv.slice(2);
const { dhtSync, runScenario } = (await import(module)) as typeof Fermata;
const PLAYS: Record<string, (scenario: Fermata.Scenario) => Promise<void>> = { chat, count };

const start = process.cpuUsage();
await runScenario(async (scenario) => {
  await PLAYS[app](scenario);
  const { user, system } = process.cpuUsage(start);
  const workersMs = await Promise.all(scenario.conductors.flatMap(({ pid }) => pid ?? []).map(cpuMsOf));
  report(
    "cpu",
    workersMs.reduce((sum, ms) => sum + ms, (user + system) / 1000),
  );
});

async function chat(scenario: Fermata.Scenario): Promise<void> {
  const players = await scenario.addPlayersWithSameApp(chatroom, 2);
  const room = await openRoom(players, dhtSync);
  for (let turn = 0; turn < 40; turn++) {
    await send(players[turn % 2], `message ${turn}`, room);
    await dhtSync(players, dnaOf(players[0]));
    if (turn % 10 === 0) await getRoomMessages(players[0], room);
  }
}

async function count(scenario: Fermata.Scenario): Promise<void> {
  const [alice] = await scenario.addPlayersWithSameApp(lines, 2);
  for (let turn = 0; turn < 40; turn++) {
    await exercise(alice);
    await call(alice, "wait", 100_000);
  }
}
