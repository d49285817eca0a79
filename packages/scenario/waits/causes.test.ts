import test from "tape";
import { chatroom, dnaOf, noop, openRoom, saveDraft, sendAs, writeNote } from "../../../fixtures/chatroom/chatroom.js";
import * as probe from "../../../fixtures/probe/probe.js";
import { failure, scenarioTest } from "../../../fixtures/raw-api.js";
import { areDhtsSynced, dhtSync, integratedOpsCount, runScenario, storageArc } from "../../index.js";
import { areDumpsEqual } from "../sync/dumps.js";

const SOON = { timeoutMs: 300 };
const whyNoSync = (players) => failure(dhtSync(players, dnaOf(players[0]), 0, SOON.timeoutMs));
const zeroArc = { ...chatroom, options: { networkConfig: { targetArcFactor: 0 } } };
const disable = ({ conductor, appId }) => conductor.adminWs().disableApp({ installed_app_id: appId });

for (const backend of ["simulation", "processes"]) {
  const on = (name, body) => scenarioTest(`${backend}: ${name}`, body, { backend });

  on("an agent without a running cell of the DNA is not in sync, whoever shares its conductor", async (t, scenario) => {
    const alice = await scenario.addPlayerWithApp(chatroom);
    const stranger = await scenario.installPlayerApp(alice.conductor, chatroom);
    const refusal = /alice has no running cell of the DNA uhC0k\S+ for the agent uhCAk\S+\nIt runs uhC0k/;
    t.match(await whyNoSync([alice, stranger]), refusal);
    t.match(await failure(areDhtsSynced([alice, stranger], dnaOf(alice))), refusal);
    const cell = { conductor: alice.conductor, cellId: [dnaOf(alice), stranger.agentPubKey] };
    t.match(await failure(areDumpsEqual([cell])), refusal, "nor by the dumps, as on the holochain backend");

    const lodger = await scenario.installPlayerApp(alice.conductor, {
      ...chatroom,
      options: { networkSeed: scenario.networkSeed },
    });
    await dhtSync([alice, lodger], dnaOf(alice));
    await disable(lodger);
    t.match(await whyNoSync([alice, lodger]), /It runs none at all for that agent/);
    t.match(await failure(lodger.waitFor(await writeNote(alice, "x"))), /runs no cell/);
  });

  on("every wait names a block and its warrant", async (t, scenario) => {
    const [alice, bob] = await scenario.addPlayersWithSameApp(chatroom, 2);
    await openRoom([alice, bob], dhtSync);
    await bob.dishonest.skipValidation();
    await sendAs(bob, alice.agentPubKey, "forged");
    await scenario.eventually(async () => (await alice.warrants())[0]);
    const block = /alice has blocked bob over a warrant for an invalid action \(.*only in your own name/;
    const note = await writeNote(alice, "unheard");
    const waits = [
      bob.waitFor(note, SOON),
      bob.signals.take(9, undefined, 300),
      scenario.eventually(() => false, SOON),
    ];
    for (const why of await Promise.all([whyNoSync([alice, bob]), ...waits.map(failure)])) t.match(why, block);
  });
}

scenarioTest(
  "shareAllAgents is advised only to those who have not met",
  async (t, scenario) => {
    const [alice, bob] = await scenario.addPlayersWithSameApp(chatroom, 2);
    const note = await writeNote(alice, "x");
    t.match(await whyNoSync([alice, bob]), /whom it has not met.*shareAllAgents/);
    t.match(await failure(bob.waitFor(note, SOON)), /whom it has not met/);
    await scenario.shareAllAgents();
    await dhtSync([alice, bob], dnaOf(alice));
    await bob.conductor.pause("validation");
    await writeNote(alice, "y");
    t.doesNotMatch(await whyNoSync([alice, bob]), /shareAllAgents/);
  },
  { disableLocalServices: true },
);

scenarioTest("a validator that fails is not taken for a missing dependency", async (t, scenario) => {
  const [alice, bob] = await scenario.addPlayersWithSameApp(probe.probeApp(), 2);
  await alice.dishonest.skipValidation();
  const hash = await probe.run(alice, probe.create(probe.validatedBy(probe.panic)));
  t.match(await whyNoSync([alice, bob]), /bob lacks \d+ ops?: its validation cannot finish \(.*unreachable/);
  t.match(await failure(bob.waitFor(hash, SOON)), /is there, but its validation cannot finish/);
});

scenarioTest("waitFor tells why a record that exists does not come", async (t, scenario) => {
  const [alice, bob, carol] = await scenario.addPlayersWithApps([chatroom, chatroom, zeroArc]);
  const why = (player, hash) => failure(player.waitFor(hash, SOON));
  t.match(await why(carol, await writeNote(alice, "x")), /not sent to carol, whose storage arc does not cover it/);
  await saveDraft(alice, "private");
  t.match(await why(bob, (await alice.chain()).at(-1).entryHash), /private entry of alice/);
  await alice.conductor.pause("publishing");
  const unpublished = await writeNote(alice, "y");
  t.match(await why(bob, unpublished), /publishing is paused at alice/);
  await alice.conductor.shutDown();
  t.match(await why(bob, unpublished), /No running conductor has it in this DNA.\nalice is down/);
});

scenarioTest("a wait for a signal tells when none can reach the player", async (t, scenario) => {
  const alice = await scenario.addPlayerWithApp(chatroom);
  const why = () => failure(alice.signals.next(undefined, 10));
  const admin = alice.conductor.adminWs();
  await alice.conductor.pause("post_commit");
  t.match(await why(), /not taken.\nalice's post_commit is paused/);
  await alice.appWs.client.close();
  t.match(await why(), /socket is closed/);
  await disable(alice);
  t.match(await why(), /app is not enabled/);
  await admin.uninstallApp({ installed_app_id: alice.appId });
  t.match(await why(), /has been uninstalled/);
});

scenarioTest("a hold that stays empty names the rule before it, or its own end", async (t, scenario) => {
  const [alice] = await scenario.addPlayersWithSameApp(chatroom, 2);
  scenario.network.drop({ kind: "data" });
  const held = scenario.network.hold();
  await noop(alice);
  t.match(await failure(held.waitFor(99, 10)), /It holds \d+.\ndrop\(\{ kind: "data" \}\) is in force.$/);
  await held.release();
  t.match(await failure(held.waitFor(1, 10)), /It has been released/);
});

scenarioTest("waits for an arc or a count say why it will not be reached", async (t, scenario) => {
  const alice = await scenario.addPlayerWithApp(zeroArc);
  t.match(await failure(storageArc(alice, dnaOf(alice), [0, 2 ** 32 - 1], 0, 10)), /targetArcFactor 0 it stays empty/);
  const bob = await scenario.addPlayerWithApp(chatroom);
  t.match(await failure(integratedOpsCount(bob, bob.cells[0].cell_id, 1, 0, 10)), /has to match exactly/);
});

scenarioTest("opsOf finds a forged action's ops by its bytes or its text", async (t, scenario) => {
  const [alice, mallory] = await scenario.addPlayersWithSameApp(chatroom, 2);
  const forged = await mallory.dishonest.forgeAction({ entry: 7 });
  const { hash } = (await mallory.chain()).at(-1);
  const ops = await alice.opsOf(forged);
  t.ok(ops.length > 0 && ops.every(({ actionHash }) => actionHash === hash));
  t.deepEqual(await alice.opsOf(hash), ops);
  t.match(await failure(alice.opsOf(alice.agentPubKey)), /takes the hash of an action/);
});

test("the holochain backend refuses events(), and does not ask for the option that it was given", async (t) => {
  const outcome = runScenario((scenario) => scenario.events(), true, { backend: "holochain", events: true });
  t.match(await failure(outcome), /holochain backend cannot keep a scenario's events/);
});
