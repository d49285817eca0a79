// What suites do to Tryorama's objects beyond calling their methods.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { AdminWebsocket } from "@holochain/client";
import test from "tape";
import { chatroom, dnaOf, writeNote } from "../../../fixtures/chatroom/chatroom.js";
import { failure, ORIGIN, scenarioTest } from "../../../fixtures/raw-api.js";
import {
  addAllAgentsToAllConductors,
  CONDUCTOR_CONFIG,
  createConductor,
  dhtSync,
  getPlayerStorageArc,
  runLocalServices,
  runScenario,
  Scenario,
  stopLocalServices,
} from "../../index.js";

const onProcesses = { backend: "processes" };
const seeded = (scenario) => ({ ...chatroom, options: { networkSeed: scenario.networkSeed } });
const sync = (players, timeoutMs) => dhtSync(players, dnaOf(players[0]), 0, timeoutMs);
const giveServices = (scenario, { servicesProcess, ...urls }) =>
  Object.assign(scenario, urls, { serviceProcess: servicesProcess });
const conductorAt = ({ signalingServerUrl, bootstrapServerUrl }) =>
  createConductor(signalingServerUrl, { bootstrapServerUrl });

async function meetOnlyWhenIntroduced(t, scenario, players) {
  t.match(await failure(sync(players, 200)), /whom it has not met/);
  await scenario.shareAllAgents();
  await sync(players);
}

for (const backend of ["simulation", "processes"]) {
  const on = (name, body) => scenarioTest(`${backend}: ${name}`, body, { backend });

  on("a conductor made with the services that a scenario was given is in its network", async (t, scenario) => {
    giveServices(scenario, await runLocalServices());
    const own = await scenario.installPlayerApp(await conductorAt(scenario), seeded(scenario));
    const added = await scenario.addPlayerWithApp(chatroom);
    await sync([own, added]);
    scenario.network.partition([own], [added]);
    await writeNote(own, "cut off");
    t.match(await failure(sync([own, added], 200)), /kept away by partition/);
  });

  on("players at different bootstrap servers have to be introduced", async (t, scenario) => {
    const [alice, bob] = await scenario.addPlayersWithSameApp(chatroom, 2);
    await sync([alice, bob]);
    giveServices(scenario, await runLocalServices());
    const others = await scenario.addPlayersWithSameApp(chatroom, 2);
    await sync(others);
    await meetOnlyWhenIntroduced(t, scenario, [alice, ...others]);
  });

  on("adminApiUrl is where the Admin API listens, after a restart too", async (t, scenario) => {
    const { conductor, appId } = await scenario.addPlayerWithApp(chatroom);
    await conductor.shutDown();
    await conductor.startUp();
    const admin = await AdminWebsocket.connect({ url: conductor.adminApiUrl, wsClientOptions: { origin: ORIGIN } });
    t.equal((await admin.listApps({}))[0].installed_app_id, appId);
  });
}

for (const [name, cutOff] of [
  ["setting disableLocalServices", (scenario) => (scenario.disableLocalServices = true)],
  ["stopLocalServices", (scenario) => stopLocalServices(scenario.serviceProcess)],
]) {
  scenarioTest(`${name} keeps later players from finding anyone`, async (t, scenario) => {
    const alice = await scenario.addPlayerWithApp(chatroom);
    await cutOff(scenario);
    await meetOnlyWhenIntroduced(t, scenario, [alice, await scenario.addPlayerWithApp(chatroom)]);
  });
}

test("a scenario that is given services late takes their conductors over, or says why it cannot", async (t) => {
  const services = await runLocalServices();
  const conductor = await conductorAt(services);
  const late = (body, options) => runScenario((scenario) => body(giveServices(scenario, services)), true, options);
  for (const options of [{ backend: "simulation" }, { ...onProcesses, gossip: false }])
    t.match(
      await failure(late((scenario) => scenario.addConductor(), options)),
      /Set scenario.signalingServerUrl first/,
    );

  const stranger = new Scenario(onProcesses);
  const introducing = addAllAgentsToAllConductors([conductor, await stranger.addConductor()]);
  t.match(await failure(introducing.finally(() => stranger.cleanUp())), /cannot reach each other/);

  await late(
    async (scenario) =>
      sync([await scenario.installPlayerApp(conductor, seeded(scenario)), await scenario.addPlayerWithApp(chatroom)]),
    onProcesses,
  );
  t.notOk(conductor.isRunning);
});

scenarioTest(
  "addConductor takes a conductor's options, and the private fields work or are refused",
  async (t, scenario) => {
    await scenario.ensureLocalServices();
    t.ok(scenario.bootstrapServerUrl);
    scenario.timeout = 50_000;
    const conductor = await scenario.addConductor({ startup: false, label: "late" });
    t.deepEqual(
      [conductor.name, conductor.timeout, conductor.conductorProcess, conductor._adminWs],
      ["late", 50_000, undefined, undefined],
    );
    await conductor.startUp();
    t.equal(conductor._adminWs, conductor.adminWs());
    t.throws(() => conductor.conductorProcess.stdout, /conductorProcess.stdout is not supported/);
    conductor.conductorProcess.kill("SIGKILL");
    await scenario.eventually(() => !conductor.isRunning);
  },
);

scenarioTest(
  "an edit of the configuration file is followed, or refused by name",
  async (t, scenario) => {
    const conductor = await scenario.addConductor({ startup: false });
    const path = join(conductor.conductorDir, CONDUCTOR_CONFIG);
    const edited = readFileSync(path, "utf8").replace("target_arc_factor: 1", "target_arc_factor: 0");
    writeFileSync(path, `${edited}db_sync_strategy: Fast\n`);
    conductor.getTmpDirectory();
    t.match(await failure(conductor.startUp()), /conductor-config.yaml was edited to set db_sync_strategy, which/);
    writeFileSync(path, edited);
    await conductor.startUp();
    const player = await scenario.installPlayerApp(conductor, chatroom);
    t.equal(await getPlayerStorageArc(player, dnaOf(player)), null);
    conductor.setNetworkConfig({ roundTimeoutMs: 7 }, new URL("ws://localhost:1"));
    t.match(readFileSync(path, "utf8"), /signal_url: ws:\/\/localhost:1\/.*roundTimeoutMs: 7/s);
  },
  onProcesses,
);
