// Each agent writes one message, until all are synced: `node scale.js <module> <agents> [redundancy]`.
import { chatroom, createRoom, dnaOf, send } from "../../fixtures/chatroom/chatroom.js";
import type * as Fermata from "../../packages/index.js";
import { report, residentMib } from "./measure.js";

const [module, agents, redundancy] = process.argv.slice(2);
const { runScenario, dhtSync } = (await import(module)) as typeof Fermata;

const startMs = performance.now();
await runScenario(
  async (scenario) => {
    const players = await scenario.addPlayersWithSameApp(chatroom, Number(agents));
    const sync = (): Promise<void> => dhtSync(players, dnaOf(players[0]), undefined, 600_000);
    const room = await createRoom(players[0], "lobby");
    await sync();
    await Promise.all(players.map((player) => send(player, `from ${player.name}`, room)));
    await sync();
    report("seconds", (performance.now() - startMs) / 1000);
    report("memory", Math.max(await residentMib(), process.resourceUsage().maxRSS / 1024));
  },
  true,
  { seed: 1, timeout: 600_000, ...(redundancy && { arcs: { redundancy: Number(redundancy) } }) },
);
