// Bob asks three more times for a message that he has heard of, and gives up within a second. The fix: back off.
import assert from "node:assert/strict";
import { dhtSync, pause, type Scenario } from "fermata-holochain";
import { chatroom, getMessage, isNewMessage, openRoom, send } from "../../fixtures/chatroom/chatroom.js";

const retrying = (delaysMs: number[]) => async (scenario: Scenario) => {
  const [alice, bob] = await scenario.addPlayersWithSameApp(chatroom, 2);
  const room = await openRoom([alice, bob], dhtSync);
  await send(alice, "hello", room);
  const signal = await bob.signals.next(isNewMessage);
  let message = await getMessage(bob, signal);
  for (const delayMs of delaysMs) {
    if (message) break;
    await pause(delayMs);
    message = await getMessage(bob, signal);
  }
  assert.ok(message, "bob gets the message before he gives up");
};

export default retrying([300, 300, 300]);
export const fixed = retrying([1000, 2000, 4000, 8000, 16_000]);
