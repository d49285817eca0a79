import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { AdminWebsocket, AppWebsocket, getSigningCredentials } from "@holochain/client";
import test from "tape";
import * as chat from "../../fixtures/chatroom/chatroom.js";
import * as fermata from "../index.js";

const { dhtSync, runScenario } = fermata;
const { chatroom, chatroomPath, dnaOf } = chat;
const messageOf = (promise) =>
  promise.then(
    () => "it succeeded",
    (error) => error.message,
  );

for (const backend of ["processes", "simulation"]) {
  const scenarioTest = (name, body, options = {}) =>
    test(`${backend}: ${name}`, (t) => runScenario((scenario) => body(t, scenario), true, { backend, ...options }));

  scenarioTest("players have names, cells and the client's own sockets", async (t, scenario) => {
    const players = await scenario.addPlayersWithApps([chatroom, chatroom, { ...chatroom, label: "bob" }]);
    t.deepEqual(
      players.map(({ name }) => name),
      ["alice", "bob", "bob-2"],
    );
    const [alice] = players;
    t.ok(alice.appWs instanceof AppWebsocket);
    t.ok(alice.conductor.adminWs() instanceof AdminWebsocket);
    t.deepEqual([...alice.namedCells.values()], alice.cells);
    t.equal(alice.cells[0].dna_modifiers.network_seed, scenario.networkSeed);
    t.equal(chatroom.options, undefined, "the caller's object is left as it was");
  });

  scenarioTest("a bundle is taken in every form that suites use", async (t, scenario) => {
    const players = [
      ...(await scenario.addPlayersWithApps([
        { appBundleSource: { type: "bytes", value: readFileSync(chatroomPath) } },
        { appBundleSource: { path: pathToFileURL(chatroomPath).href } },
      ])),
      await scenario.addPlayerWithApp({ path: chatroomPath }),
    ];
    for (const player of players.slice(1)) t.deepEqual(dnaOf(player), dnaOf(players[0]));
  });

  scenarioTest("apps can be installed after the players, and twice on one conductor", async (t, scenario) => {
    const players = await scenario.addPlayers(2);
    const [alice, bob] = await scenario.installSameAppForPlayers(chatroom, players);
    t.deepEqual(bob.agentPubKey, players[1].agentPubKey);
    const twin = await scenario.installPlayerApp(alice.conductor, chatroom);
    await chat.openRoom([alice, bob, twin], dhtSync);
    await chat.send(alice, "hello");
    for (const player of [bob, twin]) t.equal((await player.signals.next()).payload.message.text, "hello");
    t.match(await messageOf(scenario.installAppsForPlayers([chatroom], players)), /they are 1 and 2/);
  });

  scenarioTest("parallel first calls share one grant", async (t, scenario) => {
    const alice = await scenario.addPlayerWithApp(chatroom);
    await Promise.all([chat.noop(alice), chat.noop(alice), chat.noop(alice)]);
    const [[, grants]] = await alice.conductor
      .adminWs()
      .listCapabilityGrants({ installed_app_id: alice.appId, include_revoked: true });
    t.equal(grants.filter(({ cap_grant }) => cap_grant.tag === "zome-call-signing-key").length, 1);
    t.ok(getSigningCredentials(alice.cells[0].cell_id));
  });

  scenarioTest("credentials that the test narrows are the ones used", async (t, scenario) => {
    const alice = await scenario.addPlayerWithApp(chatroom);
    await alice.conductor
      .adminWs()
      .authorizeSigningCredentials(alice.cells[0].cell_id, { type: "listed", value: [["chatroom", "noop"]] });
    await chat.noop(alice);
    t.match(await messageOf(chat.writeNote(alice, "x")), /not authorized/i);
  });

  scenarioTest("signals are kept, taken once each, and given to handlers too", async (t, scenario) => {
    const handled = [];
    const [alice, bob] = await scenario.addPlayersWithApps([
      chatroom,
      { ...chatroom, options: { signalHandler: (signal) => handled.push(signal) } },
    ]);
    await chat.openRoom([alice, bob], dhtSync);
    for (const text of ["one", "two", "three"]) await chat.send(alice, text);
    await dhtSync([alice, bob], dnaOf(alice));
    t.equal(handled.length, 3, "all have come by the time that dhtSync resolves");

    const textOf = (signal) => signal.payload.message.text;
    t.equal(textOf(await bob.signals.next((signal) => textOf(signal) === "two")), "two");
    t.match(await messageOf(bob.signals.none()), /should not have come/);
    t.deepEqual((await bob.signals.take(2)).map(textOf).sort(), ["one", "three"]);
    await bob.signals.none();
    t.equal(bob.signals.received.length, 3);
    t.match(await messageOf(bob.signals.next(undefined, 20)), /waiting for a signal at bob\.\nbob has received 3/);
  });

  for (const how of ["shutDown", "crash"]) {
    scenarioTest(`after ${how} a conductor has its state, and catches up`, async (t, scenario) => {
      const [alice, bob] = await scenario.addPlayersWithSameApp(chatroom, 2);
      await chat.openRoom([alice, bob], dhtSync);
      const own = await chat.saveDraft(bob, "mine");
      await bob.conductor[how]();
      t.match(await messageOf(chat.noop(bob)), /bob's conductor is not running/);
      t.throws(() => bob.conductor.adminWs(), /not running/);
      const missed = await chat.writeNote(alice, "missed");

      await bob.conductor.startUp();
      await dhtSync([alice, bob], dnaOf(alice));
      t.deepEqual([await chat.getNote(bob, own), await chat.getNote(bob, missed)], ["mine", "missed"]);
      await chat.send(alice, "welcome back");
      t.equal((await bob.signals.next()).payload.message.text, "welcome back");
    });
  }

  scenarioTest("a socket can be connected by hand after a restart", async (t, scenario) => {
    const { conductor, appId, cells } = await scenario.addPlayerWithApp(chatroom);
    t.deepEqual(await Promise.all([conductor.shutDown(), conductor.shutDown(), conductor.startUp()]), [
      0,
      null,
      undefined,
    ]);
    const [{ port }] = await conductor.adminWs().listAppInterfaces();
    const { token } = await conductor.adminWs().issueAppAuthenticationToken({ installed_app_id: appId });
    const appWs = await conductor.connectAppWs(token, port);
    t.deepEqual(await fermata.getZomeCaller(fermata.getCallableCell(appWs, cells[0]), "chatroom")("get_all_rooms"), []);
    t.match(await messageOf(conductor.connectAppWs(token, port)), /invalid app authentication token/);
  });

  scenarioTest("a late joiner gets everything, even from a node that is not its author", async (t, scenario) => {
    const [alice, bob] = await scenario.addPlayersWithSameApp(chatroom, 2);
    const note = await chat.writeNote(alice, "early");
    await dhtSync([alice, bob], dnaOf(alice));
    await alice.conductor.shutDown();
    const carol = await scenario.addPlayerWithApp(chatroom);
    await dhtSync([bob, carol], dnaOf(bob));
    t.equal(await chat.getNote(carol, note), "early");
  });

  scenarioTest("a call that waits too long times out, and one that is cut off is rejected", async (t, scenario) => {
    const [alice, bob] = await scenario.addPlayersWithSameApp(chatroom, 2);
    await Promise.all([chat.noop(alice), chat.noop(bob)]);
    const held = scenario.network.hold({ kind: "call" });
    const payload = { text: "half done", peer: bob.agentPubKey, relaxed: false };
    const call = (timeoutMs) =>
      messageOf(alice.cells[0].callZome({ zome_name: "chatroom", fn_name: "write_note_and_ping", payload }, timeoutMs));
    t.equal(await call(30), "Request timed out in 30 ms: call_zome");
    const { length } = await alice.chain();
    const cutOff = call();
    await held.waitFor(2);
    await alice.conductor.crash();
    t.match(await cutOff, /alice's connection closed before call_zome was answered/);
    await alice.conductor.startUp();
    t.equal((await alice.chain()).length, length, "the half-done calls left nothing");
  });

  scenarioTest(
    "without local services, players meet only through shareAllAgents",
    async (t, scenario) => {
      const players = await scenario.addPlayersWithSameApp(chatroom, 2);
      t.match(await messageOf(dhtSync(players, dnaOf(players[0]), 0, 50)), /only through shareAllAgents/);
      await scenario.shareAllAgents();
      await dhtSync(players, dnaOf(players[0]));
    },
    { disableLocalServices: true },
  );
}

test("conductors made without a scenario meet by their server's URL", async (t) => {
  const { servicesProcess, signalingServerUrl } = await fermata.runLocalServices();
  const players = [];
  for (const targetArcFactor of [1, 0]) {
    const conductor = await fermata.createConductor(signalingServerUrl, { targetArcFactor });
    const appInfo = await conductor.installApp(chatroom);
    const { token } = await conductor
      .adminWs()
      .issueAppAuthenticationToken({ installed_app_id: appInfo.installed_app_id });
    const appWs = await conductor.connectAppWs(token, await conductor.attachAppInterface());
    players.push({ conductor, appWs, ...(await fermata.enableAndGetAgentApp(conductor.adminWs(), appWs, appInfo)) });
  }
  const [full, empty] = players;
  const note = await chat.writeNote(full, "hello");
  await dhtSync(players, dnaOf(full));
  await fermata.cleanAllConductors();
  t.equal(await chat.getNote(empty, note), "hello", "cleanAllConductors spares those that run");
  t.equal(await fermata.getPlayerStorageArc(empty, dnaOf(full)), null);
  await fermata.storageArc(full, dnaOf(full), [0, 2 ** 32 - 1]);

  const config = join(empty.conductor.getTmpDirectory(), fermata.CONDUCTOR_CONFIG);
  t.match(readFileSync(config, "utf8"), /target_arc_factor: 0/);
  for (const { conductor } of players) await conductor.shutDown();
  await fermata.stopLocalServices(servicesProcess);
  await fermata.cleanAllConductors();
  t.throws(() => readFileSync(config), /ENOENT/);
});

test("pause follows each scenario's own clock", async (t) => {
  const pauseIn = (backend, delayMs) =>
    runScenario(
      async ({ clock }) => {
        const startMs = clock.now();
        await fermata.pause(delayMs);
        t.ok(clock.now() - startMs >= delayMs - 2, backend);
      },
      true,
      { backend },
    );
  await Promise.all([pauseIn("simulation", 3_600_000), pauseIn("processes", 30)]);
});
