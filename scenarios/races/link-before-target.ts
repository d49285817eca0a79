// Bob's screen shows every message that the room links to. The fix: leave out those that have not arrived.
import assert from "node:assert/strict";
import { dhtSync, type Scenario } from "fermata-holochain";
import { chatroom, getRoomMessages, openRoom, send, type Listed } from "../../fixtures/chatroom/chatroom.js";

const showRoom = (render: (listed: Listed[]) => (string | undefined)[]) => async (scenario: Scenario) => {
  const [alice, bob] = await scenario.addPlayersWithSameApp(chatroom, 2);
  const room = await openRoom([alice, bob], dhtSync);
  await send(alice, "hello", room);
  const lines = render(await getRoomMessages(bob, room));
  assert.ok(!lines.includes(undefined), "no line of the room is blank");
};

export default showRoom((listed) => listed.map(({ message }) => message?.text));
export const fixed = showRoom((listed) => listed.flatMap(({ message }) => (message ? [message.text] : [])));
