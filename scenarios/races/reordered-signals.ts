// Bob shows messages in the order of their signals. The fix: take the order from the room's links.
import assert from "node:assert/strict";
import { dhtSync, type Scenario } from "fermata-holochain";
import {
  chatroom,
  chatSignal,
  dnaOf,
  getRoomMessages,
  isNewMessage,
  openRoom,
  send,
} from "../../fixtures/chatroom/chatroom.js";

async function talk(scenario: Scenario) {
  const [alice, bob] = await scenario.addPlayersWithSameApp(chatroom, 2);
  const room = await openRoom([alice, bob], dhtSync);
  await send(alice, "question", room);
  await send(alice, "answer", room);
  return { alice, bob, room, signals: await bob.signals.take(2, isNewMessage) };
}

export default async function (scenario: Scenario) {
  const { signals } = await talk(scenario);
  assert.equal(chatSignal(signals[0]).message.text, "question", "the question is shown first");
}

export async function fixed(scenario: Scenario) {
  const { alice, bob, room } = await talk(scenario);
  await dhtSync([alice, bob], dnaOf(alice));
  assert.equal((await getRoomMessages(bob, room))[0].message?.text, "question");
}
