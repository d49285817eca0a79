import { decode, encode } from "@msgpack/msgpack";
import { chatroom } from "../../../fixtures/chatroom/chatroom.js";
import {
  at,
  create,
  host,
  input,
  probeApp,
  resourcesOf,
  run,
  when,
  zomeManifest,
} from "../../../fixtures/probe/probe.js";
import { ask, failure, scenarioTest } from "../../../fixtures/raw-api.js";
import { enableAndGetAgentApp } from "../../scenario/index.js";

const provisioned = (value) => ({ type: "provisioned", value });
const install = (admin, app, more = {}) => admin.installApp({ source: app.appBundleSource, ...more });
const needsProof = { genesis_self_check: when(at(input, "membrane_proof"), "Valid", { Invalid: "no proof" }) };

async function connect(conductor, installed_app_id) {
  const { token } = await conductor.adminWs().issueAppAuthenticationToken({ installed_app_id });
  return conductor.connectAppWs(token, await conductor.attachAppInterface());
}

scenarioTest("an app is installed, enabled, disabled and uninstalled, across restarts", async (t, scenario) => {
  const conductor = await scenario.addConductor();
  const admin = () => conductor.adminWs();
  const restarted = async () => {
    await conductor.shutDown();
    await conductor.startUp();
    return [(await admin().listApps({})).map((app) => app.status), (await admin().listCellIds()).length];
  };
  const id = { installed_app_id: "chatroom" };
  t.equal((await install(admin(), chatroom)).installed_app_id, "chatroom", "named after its manifest");
  t.deepEqual(await restarted(), [[{ type: "disabled", value: { type: "never_started" } }], 0]);
  await admin().enableApp(id);
  t.deepEqual(await restarted(), [[{ type: "enabled" }], 1]);
  t.deepEqual(await admin().listApps({ status_filter: "disabled" }), []);
  await admin().disableApp(id);
  t.deepEqual(await restarted(), [[{ type: "disabled", value: { type: "user" } }], 0]);
  await admin().uninstallApp(id);
  t.deepEqual(await restarted(), [[], 0]);
  t.match(await failure(admin().enableApp(id)), /ConductorApi: AppNotInstalled\("chatroom"\)/);
});

scenarioTest("role settings override the app's network seed, and show in the manifest", async (t, scenario) => {
  const admin = (await scenario.addConductor()).adminWs();
  const modifiers = { network_seed: "own", properties: { size: 3 } };
  const app = probeApp({ roles: ["a", "b"] });
  const info = await install(admin, app, { network_seed: "shared", roles_settings: { b: provisioned({ modifiers }) } });
  const [a, b] = [info.cell_info.a[0].value.dna_modifiers, info.cell_info.b[0].value.dna_modifiers];
  t.deepEqual([a.network_seed, b.network_seed, decode(b.properties)], ["shared", "own", { size: 3 }]);
  t.deepEqual(info.manifest.roles[1].dna.modifiers, modifiers);
  t.match(info.manifest.roles[1].dna.installed_hash, /^uhC0k/);

  const unknown = await failure(install(admin, app, { roles_settings: { c: provisioned({ modifiers }) } }));
  t.match(unknown, /InvalidRoleName\("Tried to set modifiers for a role name .*: c"\)\)\nThe roles are "a", "b"\.$/);
  const init = { c: provisioned({ init_properties: encode(1) }) };
  t.match(await failure(install(admin, app, { roles_settings: init })), /init_properties specifies unknown role 'c'/);
});

scenarioTest("duplicates are refused, also when asked for at once", async (t, scenario) => {
  const admin = (await scenario.addConductor()).adminWs();
  const agent_key = await admin.generateAgentPubKey();
  const both = await Promise.all(
    ["a", "b"].map((id) => failure(install(admin, chatroom, { agent_key, installed_app_id: id }))),
  );
  t.equal(both[0], "It did not fail");
  t.match(both[1], /ConductorApi: CellAlreadyExists\(CellId\(/);
  t.match(await failure(install(admin, chatroom, { installed_app_id: "a" })), /AppAlreadyInstalled\("a"\)/);
  await install(admin, chatroom, { installed_app_id: "another agent" });
  t.deepEqual(
    (await admin.listApps({})).map((app) => app.installed_app_id),
    ["another agent", "a"],
  );
  t.equal((await admin.listDnas()).length, 1);
  const foreign = await (await scenario.addConductor()).adminWs().generateAgentPubKey();
  t.match(await failure(install(admin, chatroom, { agent_key: foreign })), /GenesisFailed .*Query returned no rows/);
  const junk = { type: "bytes", value: new Uint8Array(11) };
  t.match(await failure(admin.installApp({ source: junk })), /MrBundleError\(IoError\("Failed to decompress bundle"/);
  const missing = await failure(admin.installApp({ source: { type: "path", value: "no.happ" } }));
  t.match(missing, /AppBundleError\(FfsIoError\(.*No such file or directory.*\nThere is no file at/);
});

scenarioTest("a failed genesis leaves nothing behind", async (t, scenario) => {
  const admin = (await scenario.addConductor()).adminWs();
  const agent_key = await admin.generateAgentPubKey();
  const app = probeApp({ roles: ["a", "b"], properties: needsProof });
  const proof = provisioned({ membrane_proof: encode("invited") });
  t.match(
    await failure(install(admin, app, { agent_key, roles_settings: { a: proof } })),
    /GenesisFailed \{ errors: \[\(CellId\(.*\), ConductorApiError\(WorkflowError\(GenesisFailure\("no proof"\)\)\)\)\] \}/,
  );
  t.deepEqual(await admin.listApps({}), []);
  await install(admin, app, { agent_key, roles_settings: { a: proof, b: proof } });
  t.equal((await admin.enableApp({ installed_app_id: "probe" })).status.type, "enabled");
});

scenarioTest("membrane proofs can be deferred", async (t, scenario) => {
  const conductor = await scenario.addConductor();
  const app = probeApp({ properties: needsProof, manifest: { allow_deferred_memproofs: true } });
  t.deepEqual((await install(conductor.adminWs(), app)).status, { type: "awaiting_memproofs" });
  t.match(await failure(conductor.adminWs().enableApp({ installed_app_id: "probe" })), /awaiting membrane proofs/);
  await conductor.shutDown();
  await conductor.startUp();
  const appWs = await connect(conductor, "probe");
  t.match(await failure(appWs.enableApp()), /app not in correct state to enable/);
  t.match(await failure(appWs.provideMemproofs({})), /GenesisFailure\("no proof"\)/);
  await appWs.provideMemproofs({ probe: encode("invited") });
  t.equal((await appWs.appInfo()).status.value.type, "not_started_after_providing_memproofs");
  await appWs.enableApp();
  t.equal(await appWs.callZome({ role_name: "probe", zome_name: "probe", fn_name: "run", payload: 1 }), 1);
});

scenarioTest("init reads the init properties", async (t, scenario) => {
  const init = when(host("get_init_properties"), "Pass", { Fail: "none given" });
  const rolesSettings = { probe: provisioned({ init_properties: encode("key") }) };
  const given = await scenario.addPlayerWithApp({ ...probeApp({ properties: { init } }), options: { rolesSettings } });
  t.equal(await run(given, 1), 1);
  t.match(
    await failure(scenario.addPlayerWithApp(probeApp({ properties: { init } })).then((bare) => run(bare, 1))),
    /none given/,
  );
});

scenarioTest("an app that borrows a protected cell keeps its owner installed", async (t, scenario) => {
  const { conductor, appId, cells } = await scenario.addPlayerWithApp(probeApp());
  const admin = conductor.adminWs();
  const { installed_hash } = (await admin.listApps({}))[0].manifest.roles[0].dna;
  const lent = {
    provisioning: { strategy: "use_existing", protected: true },
    dna: { installed_hash },
  };
  const roles = [
    { name: "own", dna: { path: "own.dna" } },
    { name: "lent", ...lent },
  ];
  const app = probeApp({ roles: ["own"], manifest: { roles } });
  t.match(await failure(install(admin, app)), /CellResolutionFailure\("lent"/);
  const roles_settings = { lent: { type: "use_existing", value: { cell_id: cells[0].cell_id } } };
  await install(admin, app, { roles_settings });
  t.match(await failure(admin.uninstallApp({ installed_app_id: appId })), /AppHasDependents\(".*", \["probe"\]\)/);
  await ask(admin, "uninstall_app", { installed_app_id: appId, force: true });
  t.equal((await admin.listApps({})).length, 1);
});

scenarioTest("a reinstalled app starts a new chain", async (t, scenario) => {
  const player = await scenario.addPlayerWithApp(probeApp());
  const { conductor, appId, agentPubKey, cells } = player;
  await run(player, create("old"));
  await conductor.adminWs().uninstallApp({ installed_app_id: appId });
  const options = { agentPubKey, networkSeed: cells[0].dna_modifiers.network_seed };
  const info = await conductor.installApp({ ...probeApp(), options });
  await enableAndGetAgentApp(conductor.adminWs(), await connect(conductor, info.installed_app_id), info);
  const { source_chain_dump } = await conductor.adminWs().dumpFullState({ cell_id: cells[0].cell_id });
  t.equal(source_chain_dump.records.length, 3);
});

scenarioTest("updated coordinators last, and pass to clones", async (t, scenario) => {
  const player = await scenario.addPlayerWithApp(probeApp());
  const { cell_id } = player.cells[0];
  const update = (zome, resources = resourcesOf([zome], "0.6")) =>
    player.conductor
      .adminWs()
      .updateCoordinators({ cell_id, source: { type: "bundle", value: { manifest: { zomes: [zome] }, resources } } });
  t.match(
    await failure(update(zomeManifest("added", "coordinator", "nowhere"))),
    /DanglingZomeDependency\("nowhere", "added"\)/,
  );
  const zome = zomeManifest("added", "coordinator", "integrity");
  await update(zome);
  t.match(await failure(update(zome, {})), /it lacks coordinator\.added\.wasm/);
  await player.conductor.shutDown();
  await player.conductor.startUp();
  t.equal(await run(player, 5, { zome: "added" }), 5);
  const clone = await player.appWs.createCloneCell({ role_name: "probe", modifiers: { network_seed: "x" } });
  const definition = await player.conductor.adminWs().getDnaDefinition(clone.cell_id);
  t.deepEqual(
    definition.coordinator_zomes.map(([name]) => name),
    ["probe", "added"],
  );
});
