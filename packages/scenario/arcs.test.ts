import test from "tape";
import { chatroom, dnaOf, getNote, writeNote } from "../../fixtures/chatroom/chatroom.js";
import { dhtSync, getPlayerStorageArc, pause, runScenario, storageArc } from "../index.js";

const FULL = [0, 2 ** 32 - 1];
const arcOf = (player) => getPlayerStorageArc(player, dnaOf(player));

test("a growing arc stays empty while its node is alone, and for most of a second in company", (t) =>
  runScenario(
    async (scenario) => {
      const alice = await scenario.addPlayerWithApp(chatroom);
      await pause(60_500);
      t.equal(await arcOf(alice), null, "alone");

      const bob = await scenario.addPlayerWithApp(chatroom);
      const note = await writeNote(alice, "hello");
      await pause(800);
      t.deepEqual([await arcOf(alice), await arcOf(bob)], [null, null], "before the first round");

      await Promise.all([alice, bob].map((player) => storageArc(player, dnaOf(player), FULL, 100, 1000)));
      await dhtSync([alice, bob], dnaOf(alice));
      t.equal(await getNote(bob, note), "hello", "after it");
    },
    true,
    { backend: "simulation", arcs: "grow", seed: 1 },
  ));

for (const backend of ["processes", "simulation"]) {
  test(`${backend}: a get fails once when its last authority goes down, and then finds nothing`, (t) =>
    runScenario(
      async (scenario) => {
        const alice = await scenario.addPlayerWithApp({
          ...chatroom,
          options: { networkConfig: { targetArcFactor: 0 } },
        });
        const bob = await scenario.addPlayerWithApp(chatroom);
        const note = await writeNote(bob, "hello");
        const read = () => getNote(alice, note).catch((error) => error.message);

        for (const end of ["shutDown", "crash"]) {
          await bob.conductor[end]();
          t.match(await read(), /Host\("Other: get response channel dropped: likely response timeout"\)/, end);
          t.equal(await read(), null, `again after ${end}`);
          await bob.conductor.startUp();
        }

        await bob.conductor.adminWs().disableApp({ installed_app_id: bob.appId });
        t.doesNotMatch(String(await read()), /timeout/, "a disabled app has said that it left");
      },
      true,
      { backend, requestTimeoutMs: 300 },
    ));
}
