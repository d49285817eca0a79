// What a user's project runs. The name that it imports is replaced by the name that Fermata is installed under.
import assert from "node:assert/strict";
import { dhtSync, getZomeCaller, runScenario } from "fermata-holochain";

await runScenario(async (scenario) => {
  const app = { appBundleSource: { type: "path", value: "chatroom.happ" } };
  const players = await scenario.addPlayersWithSameApp(app, 2);
  const [alice, bob] = players.map(({ cells }) => getZomeCaller(cells[0], "chatroom"));
  const note = await alice("write_note", "hello");
  await dhtSync(players, players[0].cells[0].cell_id[0]);
  assert.equal(await bob("get_note", note), "hello");
});
console.log("bob read alice's note");
