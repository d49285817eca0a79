import test from "tape";
import { chatroomDnaPath, chatroomPath, getNote, writeNote } from "../../../fixtures/chatroom/chatroom.js";
import { crud } from "../../../scenarios/apps/crud.js";
import {
  cleanAllConductors,
  createConductor,
  createLocalConductor,
  dhtSync,
  LocalScenario,
  runScenario,
  Scenario,
} from "../../index.js";
import { readAppBundle } from "../../protocol/index.js";
import { appOfDnas } from "./dna-app.js";

const chat = { path: chatroomDnaPath };
const simulate = (body) => runScenario(body, true, { backend: "simulation" });
const failure = (promise) => promise.then(() => "no error", String);

test("the aliases are the same things", (t) => {
  t.equal(LocalScenario, Scenario);
  t.equal(createLocalConductor, createConductor);
  t.end();
});

test("players take bare .dna files, and their cells keep that order", (t) =>
  runScenario(async (scenario) => {
    const [alice, bob] = await scenario.addPlayersWithHapps([[crud, chat], [chat]]);
    t.deepEqual(
      alice.cells.map((cell) => cell.role_id),
      ["crud", "chatroom"],
    );
    t.equal(alice.namedCells.get("chatroom"), alice.cells[1]);
    t.notEqual(alice.conductor, bob.conductor);
    t.equal(bob.cells[0].dna_modifiers.network_seed, scenario.uid);

    const hash = await writeNote(bob, "hello");
    await dhtSync([alice, bob], bob.cells[0].cell_id[0]);
    await alice.conductor.shutDown();
    await alice.conductor.startUp();
    await alice.conductor.connectAppInterface();
    const request = { cell_id: alice.cells[1].cell_id, zome_name: "chatroom", fn_name: "get_note", payload: hash };
    t.equal(await alice.conductor.appWs().callZome(request), "hello", "also after a restart");
    const info = await alice.conductor.appWs().appInfo({ installed_app_id: alice.happId });
    t.equal(info.installed_app_id, alice.happId);
  }));

test("bare conductors take several agents, and one handler hears them all", async (t) => {
  const heard = { conductor: [], installation: [] };
  const conductor = await createLocalConductor({ signalHandler: (signal) => heard.conductor.push(signal) });
  t.teardown(() => conductor.shutDown().then(cleanAllConductors));
  const agents = await conductor.installAgentsHapps({
    agentsDnas: [[crud], [crud]],
    signalHandler: (signal) => heard.installation.push(signal),
  });
  t.notDeepEqual(agents[0].agentPubKey, agents[1].agentPubKey);
  t.equal((await conductor.adminWs().listCellIds()).length, 2);

  for (const [index, agent] of agents.entries()) {
    await crud.as(agent).signal_loopback(index);
    await agent.signals.next();
  }
  const expected = agents.map(({ cells }, payload) => ({
    type: "Signal",
    data: { cellId: cells[0].cell_id, payload },
  }));
  t.deepEqual(heard, { conductor: expected, installation: expected });
});

test("the other forms of 0.5: options, bundles, and a conductor's handler", (t) =>
  simulate(async (scenario) => {
    const heard = [];
    const signalHandler = (signal) => heard.push(signal.data.payload);
    const [alice, bob, carol] = await scenario.addPlayersWithHapps([
      { dnas: [crud], signalHandler },
      { dnas: [crud], uid: "elsewhere" },
      [{ source: crud, roleId: "mine", properties: { limit: 1 } }],
    ]);
    const dnas = [alice, bob, carol].map(({ cells }) => String(cells[0].cell_id[0]));
    t.equal(new Set(dnas).size, 3, "a uid and properties each make another network");
    t.equal(carol.cells[0].role_id, "mine");

    const [dave] = await (await scenario.addConductor(signalHandler)).installAgentsHapps({ agentsDnas: [[crud]] });
    for (const player of [alice, bob, dave]) {
      await crud.as(player).signal_loopback(player.name);
      await player.signals.next();
    }
    t.deepEqual(heard, ["alice", "dave"]);

    const erin = await scenario.addPlayerWithHappBundle({ path: chatroomPath }, { installedAppId: "chat" });
    const [frank] = await scenario.addPlayersWithHappBundles([{ appBundleSource: { path: chatroomPath } }]);
    const hash = await writeNote(erin, "bundled");
    await dhtSync([erin, frank], erin.cells[0].cell_id[0]);
    t.deepEqual([erin.happId, await getNote(frank, hash)], ["chat", "bundled"]);
  }));

test("for the real conductor, bare DNAs are packed into a .happ", (t) => {
  const { app } = readAppBundle(appOfDnas({ dnas: [chat, chat] }, "holochain").appBundleSource.value, {});
  t.deepEqual(
    app.roles.map(({ name }) => name),
    ["chatroom", "chatroom-2"],
  );
  t.end();
});

test("bad input is named", (t) =>
  simulate(async (scenario) => {
    t.match(await failure(scenario.addPlayersWithHapps([chat])), /Each agent needs a list of at least one DNA/);
    t.match(await failure(scenario.addPlayerWithHapp([{ hash: "x" }])), /A DNA is given as \{ path/);
    t.match(await failure(scenario.addPlayerWithHapp([{ path: "app.dna.json" }])), /DNA of holochain-rust/);
    t.equal(scenario.conductors.length, 0, "before any conductor starts");
    t.match(await failure(scenario.addPlayerWithHapp([{ path: "none.dna" }])), /There is no file at .*none\.dna/);
    t.match(await failure(scenario.addPlayerWithHapp([crud], "loud")), /signal handler must be a function/);
    t.match(await failure(scenario.conductors[0].installAgentsHapps([[crud]])), /takes \{ agentsDnas \}/);
  }));
