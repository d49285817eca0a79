import { encodeHashToBase64 } from "@holochain/client";
import { dhtSync, runScenario } from "fermata-holochain";
import test from "tape";
import * as chat from "../../fixtures/chatroom/chatroom.js";

for (const backend of ["simulation", "processes"] as const) {
  test(`${backend}: a link is seen before its target`, (t) =>
    runScenario(
      async (scenario) => {
        const [alice, bob] = await scenario.addPlayersWithSameApp(chat.chatroom, 2);
        const room = await chat.openRoom([alice, bob], dhtSync);

        const held = scenario.network.hold({ to: bob, opType: ["StoreRecord", "StoreEntry"] });
        await chat.send(alice, "hello");
        const listed = await scenario.eventually(async () => (await chat.getRoomMessages(bob, room))[0]);
        t.equal(listed.message, null, "the room lists a message that bob cannot get");

        await held.release();
        await bob.waitFor(listed.hash);
        t.equal((await chat.getMessage(bob, listed.hash))?.text, "hello");
      },
      true,
      { backend },
    ));

  test(`${backend}: both sides of a split replace the same link`, (t) =>
    runScenario(
      async (scenario) => {
        const [alice, bob, carol] = await scenario.addPlayersWithSameApp(chat.chatroom, 3);
        const room = await chat.openRoom([alice, bob, carol], dhtSync);
        await chat.setTopic(alice, room, "birds");
        await dhtSync([alice, bob, carol], chat.dnaOf(alice));

        const split = scenario.network.partition([alice], [bob, carol]);
        await chat.setTopic(alice, room, "cats");
        await chat.setTopic(bob, room, "dogs");
        await dhtSync([bob, carol], chat.dnaOf(bob));
        t.deepEqual(await chat.getTopics(alice, room), ["cats"]);
        t.deepEqual(await chat.getTopics(carol, room), ["dogs"]);

        await split.heal();
        await dhtSync([alice, bob, carol], chat.dnaOf(alice));
        t.deepEqual(await chat.getTopics(carol, room), ["cats", "dogs"], "the room now has two topics");
      },
      true,
      { backend },
    ));

  test(`${backend}: the chain's head moves during a call`, (t) =>
    runScenario(
      async (scenario) => {
        const [alice, bob] = await scenario.addPlayersWithSameApp(chat.chatroom, 2);
        await chat.openRoom([alice, bob], dhtSync);
        const overtaken = async (ordering: "strict" | "relaxed") => {
          const held = scenario.network.hold({ to: bob, kind: "call" });
          const slow = chat.writeNoteAndPing(alice, "slow", bob.agentPubKey, ordering).catch((error) => error);
          await held.waitFor(1);
          await chat.writeNote(alice, "quick");
          await held.release();
          return slow;
        };

        t.match((await overtaken("strict")).message, /source chain head has moved/);

        const returned = await overtaken("relaxed");
        const head = (await alice.chain()).at(-1);
        t.deepEqual(head?.entry, { text: "slow" }, "with relaxed ordering the write is moved on top");
        t.notEqual(head?.hash, encodeHashToBase64(returned));
        t.equal(await chat.getNote(alice, returned), null, "and the hash that the call returned names nothing");
      },
      true,
      { backend },
    ));

  test(`${backend}: a slow clock puts an answer before its question`, (t) =>
    runScenario(
      async (scenario) => {
        const [alice, bob] = await scenario.addPlayersWithSameApp(chat.chatroom, 2);
        const room = await chat.openRoom([alice, bob], dhtSync);

        await alice.conductor.setClockOffset(60_000);
        await bob.waitFor(await chat.send(alice, "Lunch?"));
        await chat.send(bob, "Yes");
        await dhtSync([alice, bob], chat.dnaOf(alice));

        const texts = (await chat.getRoomMessages(alice, room)).map(({ message }) => message?.text);
        t.deepEqual(texts, ["Yes", "Lunch?"]);
      },
      true,
      { backend },
    ));
}
