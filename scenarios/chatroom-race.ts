// A signal travels straight to its receiver, while the record that it names has to be published, validated and
// integrated. Holding the data back makes the signal win, every time. Each assertion tells one step of the story.
import { dhtSync, runScenario } from "fermata-holochain";
import test from "tape";
import {
  chatroom,
  chatSignal,
  dnaOf,
  getMessage,
  isNewMessage,
  openRoom,
  send,
} from "../fixtures/chatroom/chatroom.js";

test("bob hears of a message that he cannot fetch yet", (t) =>
  runScenario(async (scenario) => {
    const [alice, bob] = await scenario.addPlayersWithSameApp(chatroom, 2);
    await openRoom([alice, bob], dhtSync);
    const held = scenario.network.hold({ to: bob, kind: "data" });

    const hash = await send(alice, "hello");
    t.equal((await getMessage(alice, hash))?.text, "hello", 'alice writes "hello"');

    await held.waitFor();
    t.ok(
      held.list().some(({ from }) => from === "alice"),
      "she publishes the record, and the network holds it back",
    );

    const signal = await bob.signals.next(isNewMessage);
    t.deepEqual(chatSignal(signal).hash, hash, "bob gets her signal, which names the record");
    t.equal(await getMessage(bob, signal), null, "bob asks for the record and gets nothing: that is the race");

    await held.release();
    await dhtSync([alice, bob], dnaOf(alice));
    t.equal((await getMessage(bob, signal))?.text, "hello", 'the network lets it through, and now bob reads "hello"');
  }));
