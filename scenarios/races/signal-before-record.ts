// Bob fetches a message as soon as he hears of it. The fix: keep asking.
import assert from "node:assert/strict";
import { dhtSync, type Scenario } from "fermata-holochain";
import { chatroom, getMessage, isNewMessage, openRoom, send } from "../../fixtures/chatroom/chatroom.js";

async function hear(scenario: Scenario) {
  const [alice, bob] = await scenario.addPlayersWithSameApp(chatroom, 2);
  await openRoom([alice, bob], dhtSync);
  await send(alice, "hello");
  const signal = await bob.signals.next(isNewMessage);
  return () => getMessage(bob, signal);
}

export default async function (scenario: Scenario) {
  const fetchIt = await hear(scenario);
  assert.equal((await fetchIt())?.text, "hello", "bob reads the message that he has heard of");
}

export async function fixed(scenario: Scenario) {
  const fetchIt = await hear(scenario);
  assert.equal((await scenario.eventually(fetchIt)).text, "hello");
}
