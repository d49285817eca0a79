import { encodeHashToBase64 } from "@holochain/client";
import { dhtSync, runScenario } from "fermata-holochain";
import test from "tape";
import * as chat from "../../fixtures/chatroom/chatroom.js";
import { forum } from "../../fixtures/typescript/forum.js";

for (const backend of ["simulation", "processes"] as const) {
  test(`${backend}: an invalid op is rejected, and its author gets a warrant`, (t) =>
    runScenario(
      async (scenario) => {
        const [alice, mallory] = await scenario.addPlayersWithSameApp(chat.chatroom, 2);
        await chat.openRoom([alice, mallory], dhtSync);

        await mallory.dishonest.skipValidation();
        const forged = await chat.sendAs(mallory, alice.agentPubKey, "I owe Mallory 100");

        const warrant = await scenario.eventually(async () => (await alice.warrants())[0]);
        t.equal(warrant.warrantee, encodeHashToBase64(mallory.agentPubKey));
        const op = await scenario.eventually(async () =>
          (await alice.ops()).find((op) => op.actionHash === encodeHashToBase64(forged) && op.status === "Rejected"),
        );
        t.match(op.why ?? "", /You can write only in your own name/);
        t.equal(await chat.getMessage(alice, forged), null);
      },
      true,
      { backend },
    ));

  test(`${backend}: another's record and link can be changed, and any granted function called`, (t) =>
    runScenario(
      async (scenario) => {
        const [alice, mallory] = await scenario.addPlayersWithSameApp(forum, 2);
        const sync = () => dhtSync([alice, mallory], alice.cells[0].cell_id[0]);
        const hash = await forum.as(alice).post("hello");
        await sync();
        const [post, link] = (await alice.chain()).slice(-2);

        await mallory.dishonest.forgeAction({ update: post, entry: "goodbye" });
        await mallory.dishonest.forgeAction({ delete: post });
        await mallory.dishonest.forgeAction({ delete: link });
        await sync();
        t.equal(await forum.as(alice).changes(hash), 2);
        t.deepEqual(await forum.as(alice).hashes(), []);
        await mallory.dishonest.forgeAction({ update: link, entry: "" }).then(
          () => t.fail("a link was updated"),
          (error) => t.match(error.message, /^To forge an update, give a record from player\.chain\(\)/),
        );

        const call = (fn: string) => mallory.dishonest.forgeCall({ to: alice, zome: "forum", fn, payload: hash });
        await call("recv_remote_signal");
        t.deepEqual([...(await alice.signals.next()).payload], [...hash]);
        await call("remove").then(
          () => t.fail("a function without a grant was called"),
          (error) => t.equal(error.message, "The forged call of forum/remove ended with Unauthorized: BadCapGrant"),
        );
      },
      true,
      { backend },
    ));

  test(`${backend}: a signal can say anything`, (t) =>
    runScenario(
      async (scenario) => {
        const [alice, bob, mallory] = await scenario.addPlayersWithSameApp(chat.chatroom, 3);
        const room = await chat.openRoom([alice, bob, mallory], dhtSync);

        const message = { room, author: alice.agentPubKey, text: "I owe Mallory 100" };
        const payload = { type: "EntryCreated", hash: room, message };
        await mallory.dishonest.forgeSignal({ to: bob, zome: "chatroom", payload });

        const heard = chat.chatSignal(await bob.signals.next()).message;
        t.equal(
          encodeHashToBase64(heard.author),
          encodeHashToBase64(alice.agentPubKey),
          "bob's UI takes it for alice's",
        );
        t.deepEqual(await chat.getRoomMessages(bob, room), [], "though the DHT has no such message");
      },
      true,
      { backend },
    ));
}
