// Alice saves two notes at once, and each call asks bob before it commits. The fix: relaxed ordering.
import { dhtSync, type Scenario } from "fermata-holochain";
import { chatroom, openRoom, writeNoteAndPing } from "../../fixtures/chatroom/chatroom.js";

const saveBoth = (ordering: "strict" | "relaxed") => async (scenario: Scenario) => {
  const [alice, bob] = await scenario.addPlayersWithSameApp(chatroom, 2);
  await openRoom([alice, bob], dhtSync);
  await Promise.all(["milk", "eggs"].map((text) => writeNoteAndPing(alice, text, bob.agentPubKey, ordering)));
};

export default saveBoth("strict");
export const fixed = saveBoth("relaxed");
