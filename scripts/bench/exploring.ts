// Explores the chatroom from a snapshot: `node --expose-gc exploring.js <module> <runs>`.
import { chatroom, getMessage, isNewMessage, openRoom, send } from "../../fixtures/chatroom/chatroom.js";
import type * as Fermata from "../../packages/index.js";
import { report } from "./measure.js";

const { dhtSync, explore, Snapshot } = (await import(process.argv[2])) as typeof Fermata;
const runs = Number(process.argv[3]);

const lobby = await Snapshot.take(async (scenario) =>
  openRoom(await scenario.addPlayersWithSameApp(chatroom, 2), dhtSync),
);
const [startMs, start] = [performance.now(), process.cpuUsage()];
let count = 0;
await explore(
  async (scenario) => {
    if (++count % (runs / 10) === 0) {
      globalThis.gc?.();
      report("heap", process.memoryUsage().heapUsed / 2 ** 20);
      report("resident", process.memoryUsage().rss / 2 ** 20);
    }
    const { players, value: room } = await lobby.fork(scenario);
    await send(players[0], "hello", room);
    const signal = await players[1].signals.next(isNewMessage);
    await scenario.eventually(() => getMessage(players[1], signal));
  },
  { runs, seed: 1, progress: false },
);
const { user, system } = process.cpuUsage(start);
report("rate", runs / Math.max((performance.now() - startMs) / 1000, (user + system) / 1e6));
