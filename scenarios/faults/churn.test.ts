import { dhtSync, pause, runScenario } from "fermata-holochain";
import test from "tape";
import * as chat from "../../fixtures/chatroom/chatroom.js";

test("players come and go on a flaky network for ten minutes, and no message is lost", (t) =>
  runScenario(
    async (scenario) => {
      const players = await scenario.addPlayersWithSameApp(chat.chatroom, 5);
      const room = await chat.openRoom(players, dhtSync);

      scenario.network.flaky();
      const churning = scenario.churn(players, { durationMs: 600_000, upMs: 60_000, downMs: 30_000 });
      for (let turn = 0; turn < 20; turn++) {
        await chat.send(players[turn % 5], `message ${turn}`, room);
        await pause(30_000);
      }
      t.ok((await churning).length >= 20, "each was away several times");

      await scenario.network.heal();
      await dhtSync(players, chat.dnaOf(players[0]));
      for (const player of players) t.equal((await chat.getRoomMessages(player, room)).length, 20);
      const signalCount = players.reduce((sum, player) => sum + player.signals.received.length, 0);
      t.ok(signalCount < 20 * 4, "signals, unlike records, are not made up for");
    },
    true,
    { backend: "simulation", seed: 1 },
  ));

for (const backend of ["simulation", "processes"] as const) {
  test(`${backend}: a crash keeps what was acknowledged, and nothing of a half-done call`, (t) =>
    runScenario(
      async (scenario) => {
        const [alice, bob] = await scenario.addPlayersWithSameApp(chat.chatroom, 2);
        await chat.openRoom([alice, bob], dhtSync);

        const held = scenario.network.hold({ from: alice });
        const acknowledged = await chat.writeNote(alice, "done");
        const halfDone = chat.writeNoteAndPing(alice, "half done", bob.agentPubKey).catch((error) => error);
        await scenario.eventually(() => held.list().some(({ kind }) => kind === "call"));
        await alice.conductor.crash();
        await held.drop();
        t.ok((await halfDone) instanceof Error);

        await alice.conductor.startUp();
        t.deepEqual((await alice.chain()).at(-1)?.entry, { text: "done" });
        await bob.waitFor(acknowledged);
        t.equal(await chat.getNote(bob, acknowledged), "done", "it is published after the restart");
      },
      true,
      { backend },
    ));
}
