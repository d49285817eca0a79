import test from "tape";
import { chatroom, dnaOf, forgeSignal, getMessage, openRoom, send } from "../../fixtures/chatroom/chatroom.js";
import { dhtSync, pause, runScenario, Scenario } from "../../packages/index.js";

const simulate = (lateRecords, body) => runScenario(body, true, { backend: "simulation", seed: 1, lateRecords });

test("under lateRecords, a record arrives that long after the signal that names it", async (t) => {
  for (const [lateRecords, delayMs] of [
    [true, 1000],
    [5000, 5000],
  ]) {
    await simulate(lateRecords, async (scenario) => {
      const [alice, bob] = await scenario.addPlayersWithSameApp(chatroom, 2);
      const room = await openRoom([alice, bob], dhtSync);
      await scenario.network.heal();
      const hash = await send(alice, "hello", room);
      await bob.signals.next();
      await pause(delayMs * 0.8);
      t.equal(await getMessage(bob, hash), null, "even after healing");

      await forgeSignal(alice, hash, { room, author: alice.agentPubKey, text: "hello" });
      await bob.signals.next();
      await pause(delayMs * 0.8);
      t.equal(await getMessage(bob, hash), null, "the delay counts from a later signal");
      await pause(delayMs * 0.3);
      t.equal((await getMessage(bob, hash))?.text, "hello");
    });
  }
});

test("an agent who holds nothing cannot fetch the new record either, but can an old one", async (t) => {
  await simulate(true, async (scenario) => {
    const light = { ...chatroom, options: { networkConfig: { targetArcFactor: 0 } } };
    const [alice, bob, carol] = await scenario.addPlayersWithApps([chatroom, light, chatroom]);
    const room = await openRoom([alice, bob, carol], dhtSync);
    const hash = await send(alice, "new", room);
    await bob.signals.next();
    t.equal(await getMessage(bob, hash), null);

    await dhtSync([alice, bob, carol], dnaOf(alice));
    await pause(2000);
    await forgeSignal(alice, hash, { room, author: alice.agentPubKey, text: "new" });
    await bob.signals.next();
    t.equal((await getMessage(bob, hash))?.text, "new");
  });
});

test("lateRecords is checked", (t) => {
  t.throws(() => new Scenario({ lateRecords: -1 }), /`lateRecords` must be true, false or a number .* it is -1/);
  t.throws(() => new Scenario({ lateRecords: true, backend: "holochain" }), /cannot make records late/);
  t.end();
});
