// Each like reads the latest count and writes it back, one higher. The fix: a link for each like, which merges.
import assert from "node:assert/strict";
import { dhtSync, type Scenario } from "fermata-holochain";
import { defineZome, getLatest, type ActionHash } from "fermata-holochain/hdk";
import { z } from "zod";

const likes = defineZome({
  name: "likes",
  module: import.meta.url,
  entries: { count: { shape: z.number() } },
  links: { like: {} },
  functions: {
    post: (hdk) => hdk.create("count", 0),
    async increment(hdk, post: ActionHash) {
      const latest = await getLatest(hdk, post, { type: "count" });
      return hdk.update("count", latest!.hash, latest!.entry.value! + 1);
    },
    latest: async (hdk, post: ActionHash) => (await getLatest(hdk, post, { type: "count" }))?.entry.value,
    link: (hdk, post: ActionHash) => hdk.createLink("like", post, hdk.agent),
    links: (hdk, post: ActionHash) => hdk.countLinks("like", post),
  },
});

const likeTwice = (like: "increment" | "link", count: "latest" | "links") => async (scenario: Scenario) => {
  const players = await scenario.addPlayersWithSameApp(likes, 2);
  const sync = () => dhtSync(players, players[0].cells[0].cell_id[0]);
  const post = await likes.as(players[0]).post();
  await sync();
  for (const player of players) await likes.as(player)[like](post);
  await sync();
  assert.equal(await likes.as(players[0])[count](post), 2, "both likes count");
};

export default likeTwice("increment", "latest");
export const fixed = likeTwice("link", "links");
