import { dhtSync, runScenario } from "fermata-holochain";
import test from "tape";
import * as chat from "../../fixtures/chatroom/chatroom.js";

for (const backend of ["simulation", "processes"] as const) {
  test(`${backend}: a signal arrives before the record that it names`, (t) =>
    runScenario(
      async (scenario) => {
        const [alice, bob] = await scenario.addPlayersWithSameApp(chat.chatroom, 2);
        await chat.openRoom([alice, bob], dhtSync);

        const held = scenario.network.hold({ to: bob, kind: "data" });
        await chat.send(alice, "hello");
        const signal = await bob.signals.next(chat.isNewMessage);
        t.equal(await chat.getMessage(bob, signal), null, "bob has heard of a message that he cannot get");

        await held.release();
        await dhtSync([alice, bob], chat.dnaOf(alice));
        t.equal((await chat.getMessage(bob, signal))?.text, "hello");
      },
      true,
      { backend },
    ));

  test(`${backend}: signals arrive in the wrong order`, (t) =>
    runScenario(
      async (scenario) => {
        const [alice, bob] = await scenario.addPlayersWithSameApp(chat.chatroom, 2);
        await chat.openRoom([alice, bob], dhtSync);

        const held = scenario.network.hold({ to: bob, kind: "signal" });
        const hash = await chat.send(alice, "see you at 7");
        await held.waitFor(1);
        await chat.editMessage(alice, hash, "see you at 8");
        const [created, updated] = await held.waitFor(2);

        await held.release(updated);
        t.equal(chat.chatSignal(await bob.signals.next()).message.text, "see you at 8");
        await held.release(created);
        const last = chat.chatSignal(await bob.signals.next());
        t.equal(last.message.text, "see you at 7", "a UI that shows the last signal shows the old text");
      },
      true,
      { backend },
    ));

  test(`${backend}: a signal announces a commit that fails`, (t) =>
    runScenario(
      async (scenario) => {
        const [alice, bob] = await scenario.addPlayersWithSameApp(chat.chatroom, 2);
        await chat.openRoom([alice, bob], dhtSync);

        const failure = await chat.sendEagerly(alice, "").catch((error) => error.message);
        t.match(failure, /A message needs text/);

        const signal = await bob.signals.next(chat.isNewMessage);
        await dhtSync([alice, bob], chat.dnaOf(alice));
        t.equal(await chat.getMessage(bob, signal), null, "the record will never come");
      },
      true,
      { backend },
    ));
}

test("a UI retries until the record is there, and its 31 seconds take no time", (t) =>
  runScenario(
    async (scenario) => {
      const [alice, bob] = await scenario.addPlayersWithSameApp(chat.chatroom, 2);
      await chat.openRoom([alice, bob], dhtSync);

      scenario.network.delay({ to: bob, kind: "data" }, 20_000);
      await chat.send(alice, "hello");
      const signal = await bob.signals.next(chat.isNewMessage);

      const startMs = Date.now();
      let message = await chat.getMessage(bob, signal);
      for (const delayMs of [1000, 2000, 4000, 8000, 16_000]) {
        if (message) break;
        await new Promise((resolve) => setTimeout(resolve, delayMs));
        message = await chat.getMessage(bob, signal);
      }
      t.equal(message?.text, "hello");
      t.equal(Math.round((Date.now() - startMs) / 1000), 31, "only the last try finds it");
    },
    true,
    { backend: "simulation", virtualTimers: true },
  ));
