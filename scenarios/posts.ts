// A post is public, and every peer judges it. A direct message goes to one agent, and leaves nothing behind.
import { dhtSync, runScenario } from "fermata-holochain";
import { toBase64 } from "fermata-holochain/hdk";
import test from "tape";
import { posts } from "./apps/posts.js";

test("posts are judged by their length and by their author's chain", (t) =>
  runScenario(async (scenario) => {
    const [alice, bob] = await scenario.addPlayersWithSameApp(posts, 2);

    const hash = await posts.as(alice).create_post("x".repeat(279));
    t.match(await posts.as(alice).create_post("x".repeat(280)).then(String, String), /under 280 characters/);
    t.match(await posts.as(alice).create_post("x".repeat(279)).then(String, String), /has posted that before/);

    await posts.as(bob).create_post("x".repeat(279));
    await dhtSync([alice, bob], alice.cells[0].cell_id[0]);
    t.equal((await posts.as(bob).get_post(hash))?.text.length, 279, "bob accepts her post, and may say the same");

    await alice.dishonest.skipValidation();
    const repeat = toBase64(await posts.as(alice).create_post("x".repeat(279)));
    const verdict = await scenario.eventually(async () =>
      (await bob.ops()).find((op) => op.actionHash === repeat && op.status === "Rejected" && op.state === "integrated"),
    );
    t.equal(verdict.why, "Its author has posted that before", "if she skips the rule, bob finds it out from her chain");
  }));

test("a direct message gets its reply", (t) =>
  runScenario(async (scenario) => {
    const [alice, bob] = await scenario.addPlayersWithSameApp(posts, 2);

    t.equal(await posts.as(alice).send_message({ to: bob.agentPubKey, text: "hi" }), "Received: hi");
    t.deepEqual((await bob.signals.next()).payload, { from: alice.agentPubKey, text: "hi" });
    t.notOk(
      (await bob.chain()).some(({ entry }) => entry),
      "bob's chain has no trace of it",
    );
  }));
