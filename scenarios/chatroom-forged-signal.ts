// Nothing validates a signal's content, so trusting it in place of the record is no cure for the race.
import { dhtSync, runScenario } from "fermata-holochain";
import test from "tape";
import * as chat from "../fixtures/chatroom/chatroom.js";

test("a signal that lies about its author is not backed by the DHT", (t) =>
  runScenario(async (scenario) => {
    const players = await scenario.addPlayersWithApps(
      ["alice", "bob", "mallory"].map((label) => ({ ...chat.chatroom, label })),
    );
    const [alice, bob, mallory] = players;
    const room = await chat.openRoom(players, dhtSync);
    const text = "I owe mallory a hundred pounds";

    await chat.sendAs(mallory, alice.agentPubKey, text).then(
      () => t.fail("mallory wrote in alice's name"),
      (error: Error) => t.match(error.message, /Validation failed/, "mallory cannot write a message in alice's name"),
    );

    const hash = await chat.send(mallory, "hi");
    await chat.forgeSignal(mallory, hash, { room, author: alice.agentPubKey, text });
    const signal = await bob.signals.next((signal) => chat.chatSignal(signal).message.text === text);
    t.deepEqual(chat.chatSignal(signal).message.author, alice.agentPubKey, "but she can signal that alice wrote it");

    await dhtSync(players, chat.dnaOf(bob));
    const record = await chat.getMessage(bob, signal);
    t.deepEqual(record?.author, mallory.agentPubKey, "the record that the signal names is mallory's");
    t.equal(record?.text, "hi", "and says something else");
    t.deepEqual(await chat.getAuthorMessages(bob, alice.agentPubKey), [], "the DHT has no message by alice");
  }));
