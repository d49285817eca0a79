// Bob mutes whoever has three times announced a post that he could not find. The network settles after each post,
// so this takes three separate races. The fix: look again before judging.
import assert from "node:assert/strict";
import { dhtSync, type Scenario } from "fermata-holochain";
import { defineZome, type ActionHash, type AgentPubKey } from "fermata-holochain/hdk";
import { z } from "zod";

const board = defineZome({
  name: "board",
  module: import.meta.url,
  entries: { post: { shape: z.string() } },
  onRemoteSignal: async (hdk, post: ActionHash) => hdk.emitSignal({ post, isFound: (await hdk.get(post)) !== null }),
  functions: {
    post: (hdk, text: string) => hdk.create("post", text),
    announce: (hdk, { post, to }: { post: ActionHash; to: AgentPubKey }) => hdk.sendRemoteSignal([to], post),
    has: async (hdk, post: ActionHash) => (await hdk.get(post)) !== null,
  },
});

const postThrice = (looksAgain: boolean) => async (scenario: Scenario) => {
  const [alice, bob] = await scenario.addPlayersWithSameApp(board, 2);
  let strikes = 0;
  for (const text of ["one", "two", "three"]) {
    const post = await board.as(alice).post(text);
    await board.as(alice).announce({ post, to: bob.agentPubKey as AgentPubKey });
    const { payload } = await bob.signals.next<{ isFound: boolean }>();
    await dhtSync([alice, bob], alice.cells[0].cell_id[0]);
    if (!payload.isFound && !(looksAgain && (await board.as(bob).has(post)))) strikes++;
  }
  assert.ok(strikes < 3, "bob does not mute an honest alice");
};

export default postThrice(false);
export const fixed = postThrice(true);
