// State must end with its owner, and no sooner.
import { setSigningCredentials, getSigningCredentials } from "@holochain/client";
import test from "tape";
import { chatroom, dnaOf, noop, writeNote } from "../../../fixtures/chatroom/chatroom.js";
import * as probe from "../../../fixtures/probe/probe.js";
import { failure, scenarioTest } from "../../../fixtures/raw-api.js";
import { cleanAllConductors, dhtSync, getCallableCell, pause, runScenario, Scenario } from "../../index.js";

const simulated = { backend: "simulation" };

async function reinstall(scenario, { conductor, appId, agentPubKey }, app) {
  await conductor.adminWs().uninstallApp({ installed_app_id: appId });
  const options = { agentPubKey, installedAppId: appId, networkSeed: scenario.networkSeed };
  return scenario.installPlayerApp(conductor, { ...app, options });
}

for (const backend of ["simulation", "processes"]) {
  scenarioTest(
    `${backend}: calls to a cell that was made again are signed anew, and its signals go to new sockets`,
    async (t, scenario) => {
      const before = await scenario.addPlayerWithApp(probe.probeApp());
      await probe.run(before, 0);
      const after = await reinstall(scenario, before, probe.probeApp());
      t.deepEqual(await Promise.all([1, 2, 3].map((value) => probe.run(after, value))), [1, 2, 3]);
      t.equal((await after.chain()).filter(({ entryType }) => entryType?.kind === "CapGrant").length, 1);

      await probe.run(after, probe.emitSignal("new"));
      await after.signals.next();
      t.match(await failure(before.signals.next(undefined, 50)), /has been installed again/);
    },
    { backend },
  );
}

scenarioTest("a clone that is made again can be called, also by its name", async (t, scenario) => {
  const { appWs, appId, conductor, namedCells } = await scenario.addPlayerWithApp(probe.probeApp({ cloneLimit: 1 }));
  const [role_name] = namedCells.keys();
  for (const isByName of [false, false, true]) {
    const clone = await appWs.createCloneCell({ role_name, modifiers: { network_seed: "room" } });
    const byName = { callZome: (request) => appWs.callZome({ ...request, role_name: clone.clone_id }) };
    t.equal(await probe.run({ cells: [isByName ? byName : getCallableCell(appWs, clone)] }, 1), 1);
    const clone_cell_id = { type: "clone_id", value: clone.clone_id };
    await appWs.disableCloneCell({ clone_cell_id });
    await conductor.adminWs().deleteCloneCell({ app_id: appId, clone_cell_id });
  }
});

scenarioTest("a key that is limited, revoked or the test's own is not replaced", async (t, scenario) => {
  const alice = await scenario.addPlayerWithApp(chatroom);
  const [admin, { cell_id }] = [alice.conductor.adminWs(), alice.cells[0]];
  await admin.authorizeSigningCredentials(cell_id, { type: "listed", value: [["chatroom", "noop"]] });
  t.match(await failure(writeNote(alice, "x")), /BadCapGrant/);
  const [[, [{ action_hash }]]] = await admin
    .listCapabilityGrants({ installed_app_id: alice.appId, include_revoked: true })
    .then((all) =>
      all.map(([id, grants]) => [id, grants.filter(({ cap_grant }) => cap_grant.tag.includes("signing"))]),
    );
  await admin.revokeZomeCallCapability({ cell_id, action_hash });
  t.match(await failure(noop(alice)), /BadCapGrant/);
  const own = { ...getSigningCredentials(cell_id) };
  const again = await reinstall(scenario, alice, chatroom);
  setSigningCredentials(cell_id, own);
  t.match(await failure(noop(again)), /BadCapGrant/);
});

test("after cleanUp a scenario checks what it is told from then on, and nothing from before", async (t) => {
  const scenario = new Scenario(simulated);
  const { network } = scenario;
  const seen = new Set();
  let held, last;
  for (const life of [1, 2]) {
    seen.clear();
    scenario.invariant("is looked at", () => seen.add(`invariant ${life}`));
    scenario.before("alice write_note", () => seen.add(`cue ${life}`));
    scenario.afterHealing("is looked at", () => seen.add(`ending ${life}`));
    await held?.release();
    held = network.hold({ kind: "data" });
    const players = await scenario.addPlayersWithSameApp(chatroom, 2);
    await writeNote((last = players[0]), "held");
    t.match(await failure(dhtSync(players, dnaOf(last))), /kept away by hold/);
    await scenario.cleanUp();
    t.deepEqual([...seen], [`invariant ${life}`, `cue ${life}`, `ending ${life}`]);
  }
  t.match(await failure(last.conductor.startUp()), /cleanUp\(\) has deleted/);
});

test("an invariant that fails after cleanUp fails the runScenario", async (t) => {
  const body = async (scenario) => {
    await scenario.addPlayerWithApp(chatroom);
    await scenario.cleanUp();
    const alice = await scenario.addPlayerWithApp(chatroom);
    scenario.invariant("is broken", () => false);
    await noop(alice);
  };
  t.match(await failure(runScenario(body, true, simulated)), /The invariant "is broken" does not hold/);
});

test("cleanUp fails for a cue that never came, and still cleans up", async (t) => {
  const scenario = new Scenario(simulated);
  const conductor = await scenario.addConductor();
  const held = scenario.network.hold();
  scenario.before("alice nothing", () => {});
  t.match(await failure(scenario.cleanUp()), /never came to "alice nothing"/);
  t.notOk(conductor.isRunning);
  await held.release();
  await scenario.cleanUp();
});

test("a scenario goes on after cleanAllConductors, and after a cleanUp inside its body", async (t) => {
  const outcome = runScenario(
    async (scenario) => {
      const first = await scenario.addConductor();
      await scenario.shutDown();
      await cleanAllConductors();
      t.match(await failure(first.startUp()), /cleanAllConductors\(\) has deleted/);
      await scenario.addConductor();
      t.equal(scenario.conductors.length, 1);
      await scenario.cleanUp();
      await noop(await scenario.addPlayerWithApp(chatroom));
      await pause(3_600_000);
      scenario.afterHealing("is looked at", () => false);
    },
    true,
    simulated,
  );
  t.match(await failure(outcome), /"is looked at" does not hold/);
});

scenarioTest("a pause from before a restart does not resume a later one", async (t, scenario) => {
  const conductor = await scenario.addConductor();
  const earlier = await conductor.pause("validation");
  await conductor.crash();
  await conductor.startUp();
  await conductor.pause("validation");
  await earlier.resume();
  t.deepEqual((await conductor.node.control("status")).paused, ["validation"]);
});
