// A player accepts a game proposal if it shows no game yet. The fix: ask the proposer, whose chain takes only one.
import assert from "node:assert/strict";
import { dhtSync, type Scenario } from "fermata-holochain";
import { defineZome, type ActionHash, type AgentPubKey } from "fermata-holochain/hdk";
import { z } from "zod";

const lobby = defineZome({
  name: "lobby",
  module: import.meta.url,
  entries: { proposal: { shape: z.string() } },
  links: { game: {} },
  async receive(hdk, proposal: ActionHash, from: AgentPubKey) {
    if ((await hdk.countLinks("game", proposal)) === 0) await hdk.createLink("game", proposal, from);
  },
  functions: {
    propose: (hdk) => hdk.create("proposal", "chess, anyone?"),
    async accept(hdk, proposal: ActionHash) {
      if ((await hdk.countLinks("game", proposal)) === 0) await hdk.createLink("game", proposal, hdk.agent);
    },
    askToPlay: async (hdk, proposal: ActionHash) =>
      hdk.send((await hdk.mustGetAction(proposal)).action.author, proposal),
    games: (hdk, proposal: ActionHash) => hdk.countLinks("game", proposal),
  },
});

const bothAnswer = (how: "accept" | "askToPlay") => async (scenario: Scenario) => {
  const [alice, ...guests] = await scenario.addPlayersWithSameApp(lobby, 3);
  const sync = () => dhtSync([alice, ...guests], alice.cells[0].cell_id[0]);
  const proposal = await lobby.as(alice).propose();
  await sync();
  for (const guest of guests) await lobby.as(guest)[how](proposal);
  await sync();
  assert.equal(await lobby.as(alice).games(proposal), 1, "one proposal makes one game");
};

export default bothAnswer("accept");
export const fixed = bothAnswer("askToPlay");
