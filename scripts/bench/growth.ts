// What a write, a get and a gossip round cost as one chain, one base's links and the ops held grow: `node growth.js <module>`.
import { chatroom, createRoom, dnaOf, getMessage, send } from "../../fixtures/chatroom/chatroom.js";
import type * as Fermata from "../../packages/index.js";
import { timed } from "./measure.js";

/** In messages. In turn they bring the chain, and the links on one base, to 1,000, 10,000 and 100,000. */
const SIZES = [350, 1000, 3500, 10_000, 35_000, 100_000];
const SAMPLES = 200;

const { runScenario, dhtSync } = (await import(process.argv[2])) as typeof Fermata;

await runScenario(
  async (scenario) => {
    const players = await scenario.addPlayersWithSameApp(chatroom, 2);
    const [alice, bob] = players;
    const room = await createRoom(alice, "lobby");
    let sent = 0;
    for (const size of SIZES) {
      // Each message is a link on the room and on its author, three actions and nine ops.
      for (; sent < size; sent++) await send(alice, `message ${sent}`, room);
      await dhtSync(players, dnaOf(alice));
      for (let count = 0; count < SAMPLES; count++) {
        const hash = await timed(`write ${size}`, () => send(alice, `sample ${size} ${count}`, room));
        await timed(`get ${size}`, () => getMessage(bob, hash));
        // Once all is in sync, the one round that is still due finds nothing to do.
        await timed(`gossip ${size}`, () => scenario.clock.advance(1000));
      }
    }
  },
  true,
  { backend: "simulation", seed: 1 },
);
