// With partial arcs, every link of one anchor goes to the same few authorities. Buckets spread that load.
import { dhtSync, runScenario } from "fermata-holochain";
import { bucketSet, defineZome } from "fermata-holochain/hdk";
import test from "tape";

const posts = defineZome({
  name: "posts",
  entries: { post: {} },
  links: { posts: {} },
  functions: {
    // With no bits there is one bucket: a plain anchor.
    post: (hdk, { text, bits }: { text: string; bits: number }) =>
      bucketSet(hdk, { entry: "post", link: "posts", bits }).store(text),
  },
});

/** Of 60 links, how many the busiest of 20 nodes holds, and how many ops it holds in all. */
async function busiest(bits: number) {
  let most = { links: 0, ops: 0 };
  const options = { backend: "simulation", seed: 1, arcs: { redundancy: 2 } } as const;
  await runScenario(
    async (scenario) => {
      const players = await scenario.addPlayersWithSameApp(posts, 20);
      for (let count = 0; count < 60; count++)
        await posts.as(players[count % 20]).post({ text: `post ${count}`, bits });
      await dhtSync(players, players[0].cells[0].cell_id[0]);
      for (const player of players) {
        const links = (await player.ops()).filter(({ type }) => type === "RegisterAddLink").length;
        if (links > most.links) most = { links, ops: (await player.load()).opsHeld };
      }
    },
    true,
    options,
  );
  return most;
}

test("one anchor overloads its authorities, and buckets cure that", async (t) => {
  const [anchor, buckets] = [await busiest(0), await busiest(6)];
  t.equal(anchor.links, 60, `with one anchor, one node holds every link, among ${anchor.ops} ops`);
  t.ok(buckets.links < 30, `with 64 buckets, the busiest holds ${buckets.links}`);
});
