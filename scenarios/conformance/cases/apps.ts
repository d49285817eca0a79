import * as p from "../../../fixtures/probe/probe.js";
import { gzipSync } from "node:zlib";
import type { Agent, AppInfo } from "../harness/agent.js";
import { filled, madeUp } from "../harness/bytes.js";
import type { Topic } from "../harness/run.js";
import { unordered } from "../records/normalise.js";

const about = (agent: Agent, request: string): Promise<unknown> =>
  agent.admin.exchange(request, { installed_app_id: agent.appId });
const status = (agent: Agent): Promise<unknown> =>
  agent.app.request<AppInfo | null>("app_info").then((info) => info && info.status);

function updateCoordinators(
  agent: Agent,
  line: p.ProbeLine,
  zomes: p.ZomeManifest[],
  cell = agent.cell,
): Promise<unknown> {
  const source = { type: "bundle", value: { manifest: { zomes }, resources: p.resourcesOf(zomes, line) } };
  return agent.admin.exchange("update_coordinators", { cell_id: cell, source });
}

export const apps: Topic = {
  async "an app as installed and as enabled"(t) {
    const alice = await t.install({ roles: ["probe", "other"], properties: { a: 1 } });
    await t.note("installed", alice.info);
    await t.note("a grant before enabling", alice.authorise());
    await t.note("enabled", about(alice, "enable_app"));
    await alice.connect();
    await t.note("as the app sees it", alice.app.exchange("app_info"));
  },

  async "which network seed and properties win"(t) {
    const dna = {
      path: "probe.dna",
      modifiers: { network_seed: "the manifest's", properties: { from: "the manifest" } },
    };
    const role = (modifiers: object): object => ({ probe: { type: "provisioned", value: { modifiers } } });
    const requests = {
      manifest: { roles_settings: null },
      request: { roles_settings: null, network_seed: "the request's" },
      role: { roles_settings: role({ network_seed: "the role's" }), network_seed: "the request's" },
      "role's properties": { roles_settings: role({ properties: { from: "the role" } }) },
    };
    for (const [name, request] of Object.entries(requests)) {
      const { info } = await t.install({ roleManifests: { probe: { dna } }, request });
      await t.note(name, info.cell_info);
    }
  },

  async "an app is disabled and enabled"(t) {
    const alice = await t.alone();
    await alice.run(p.create("kept"));
    await t.note(
      "enabled twice",
      about(alice, "enable_app").then(() => status(alice)),
    );
    await t.note("disabled", about(alice, "disable_app"));
    await t.note("disabled twice", about(alice, "disable_app"));
    await t.note("status", status(alice));
    await t.ask(alice, { "while disabled": 1 });
    await t.note(
      "a dump",
      alice.dump().then(() => "given"),
    );
    await t.note(
      "a clone",
      alice.app.request("create_clone_cell", { role_name: "probe", modifiers: { network_seed: t.name } }),
    );
    await t.note("enabled by itself", alice.app.request("enable_app"));
    await alice.enable();
    await t.ask(alice, { afterwards: p.get(p.entryHash("kept")) });
  },

  async "an app is uninstalled, and installed again with its key"(t) {
    const alice = await t.alone();
    await alice.run(p.create("lost"));
    await t.note("uninstalled", about(alice, "uninstall_app"));
    await t.note("twice", about(alice, "uninstall_app"));
    await t.note("status", status(alice));
    await t.ask(alice, { "a call": 1 });
    const again = await t.alone({ host: alice.host, request: { agent_key: alice.key } });
    await t.ask(again, { length: p.length(p.query()), "the old entry": p.get(p.entryHash("lost")) });
  },

  async "an app that is not there"(t) {
    const { admin } = await t.sharedHost(0);
    for (const request of ["enable_app", "disable_app", "uninstall_app"]) {
      await t.note(request, admin.request(request, { installed_app_id: "absent" }));
    }
  },

  async "an id or a cell that is taken"(t) {
    const alice = await t.alone();
    const install = (request: object, networkSeed?: string): Promise<unknown> =>
      t.install({ host: alice.host, request, networkSeed }).then(({ info }) => info.status);
    await t.note("the id", install({ installed_app_id: alice.appId }, "another"));
    await t.note("the cell", install({ agent_key: alice.key }));
    await t.note("only the key", install({ agent_key: alice.key }, "another"));
    await t.ask(alice, { unharmed: p.create("a") });
  },

  async "an agent key that the conductor does not have"(t) {
    // Not a shared conductor: 0.7.1 loses its keystore when this request makes it list very many keys.
    await t.note(
      "installed",
      t.install({ host: await t.ownHost(), request: { agent_key: madeUp("agent") } }).then(({ info }) => info.status),
    );
  },

  async "settings for a role that is not there"(t) {
    const settings = (value: object): object => ({ roles_settings: { absent: { type: "provisioned", value } } });
    const install = (request: object): Promise<unknown> => t.install({ request }).then(({ info }) => info.status);
    await t.note("modifiers", install(settings({ modifiers: { network_seed: "a" } })));
    await t.note("a proof", install(settings({ membrane_proof: filled(1, 1) })));
  },

  async "a bundle that is none"(t) {
    const sources = {
      "no gzip": { type: "bytes", value: filled(20, 1) },
      "no manifest": { type: "bytes", value: gzipSync(filled(1, 1)) },
      "no file": { type: "path", value: "/no/such/file.happ" },
    };
    for (const [name, source] of Object.entries(sources)) {
      await t.note(
        name,
        t.install({ request: { source } }).catch((error: Error) => error.name),
      );
    }
  },

  async "a DNA hash that the manifest demands"(t) {
    const dna = { path: "probe.dna", installed_hash: `u${Buffer.from(madeUp("dna")).toString("base64url")}` };
    await t.note(
      "installed",
      t.install({ roleManifests: { probe: { dna } } }).then(({ info }) => info.status),
    );
  },

  async "apps, DNAs and cells are listed"(t) {
    const host = await t.ownHost();
    const list = async (label: string): Promise<void> => {
      for (const status_filter of [null, "enabled", "disabled"]) {
        const listed = await host.admin.request<AppInfo[]>("list_apps", { status_filter });
        await t.note(
          `${label}: apps ${status_filter}`,
          listed.map((info) => [info.installed_app_id, info.status]),
        );
      }
      for (const request of ["list_dnas", "list_cell_ids"])
        await t.note(`${label}: ${request}`, unordered(await host.admin.request(request)));
    };
    await list("none");
    const alice = await t.alone({ host, roles: ["probe", "other"], request: { installed_app_id: null } });
    await t.install({ host, networkSeed: "second" });
    await t.alone({ host });
    await list("three");
    await alice.readChains();
    await about(alice, "uninstall_app");
    await list("two");
  },

  async "a DNA's definition"(t) {
    const alice = await t.alone({ hasSecondZomes: true, properties: { a: 1 } });
    await t.note("definition", alice.admin.exchange("get_dna_definition", alice.cell));
    await t.note("of no cell", alice.admin.request("get_dna_definition", [madeUp("dna"), alice.key]));
  },

  async "a coordinator is added"(t) {
    const alice = await t.alone({ properties: { init: p.last(p.create("init"), null) } });
    await alice.authorise();
    await t.note("updated", updateCoordinators(alice, t.line, [p.zomeManifest("added", "coordinator", "integrity")]));
    await t.ask(alice, { "the new zome": [p.at(p.host("zome_info"), "id"), p.create("a")] }, { zome: "added" });
    await t.ask(alice, { "the old zome": p.find(p.host("dna_info"), "hash") });
    await t.note("definition", alice.admin.request("get_dna_definition", alice.cell));
  },

  async "a coordinator's dependencies change only at a restart"(t) {
    const host = await t.ownHost();
    const alice = await t.alone({ host, hasSecondZomes: true });
    const scope = p.at(p.host("zome_info"), "zome_types", "links");
    await t.ask(alice, { "at first": scope });
    const zomes = [
      p.zomeManifest("probe", "coordinator", "integrity_too"),
      p.zomeManifest("added", "coordinator", "integrity"),
    ];
    await t.note("updated", updateCoordinators(alice, t.line, zomes));
    await t.ask(alice, { replaced: scope });
    await host.stop();
    await host.start();
    await alice.connect();
    await t.ask(alice, { "replaced, after the restart": scope });
    await t.ask(alice, { "added, after the restart": scope }, { zome: "added" });
  },

  async "a coordinator is replaced, in one cell only"(t) {
    const alice = await t.alone();
    const bob = await t.alone({ host: alice.host });
    await updateCoordinators(alice, t.line, [p.zomeManifest("probe", "paths", "integrity")]);
    for (const agent of [alice, bob]) {
      await t.ask(agent, { "the old function": 1 });
      await t.ask(agent, { "the new function": "a" }, { fn: "path_exists" });
    }
  },

  async "coordinators that cannot be installed"(t) {
    const alice = await t.alone();
    await t.note(
      "no such dependency",
      updateCoordinators(alice, t.line, [p.zomeManifest("added", "coordinator", "absent")]),
    );
    const twins = ["one", "two"].map((name) => ({ ...p.zomeManifest("twin", "coordinator", "integrity"), name }));
    await t.note(
      "one path twice",
      updateCoordinators(alice, t.line, twins).catch(() => "refused"),
    );
    await t.note("no such cell", updateCoordinators(alice, t.line, [], [madeUp("dna"), alice.key]));
    await t.ask(alice, { unharmed: p.create("a") });
  },

  async "an app's status, clones and coordinators survive a restart"(t) {
    const host = await t.ownHost();
    const alice = await t.alone({ host });
    const bob = await t.alone({ host, networkSeed: "second" });
    await about(bob, "disable_app");
    await alice.app.request("create_clone_cell", { role_name: "probe", modifiers: { network_seed: t.name } });
    await updateCoordinators(alice, t.line, [p.zomeManifest("added", "coordinator", "integrity")]);
    const token = await host.token(alice.appId);
    await host.stop();
    await host.start();
    await t.note(
      "an old token",
      host.connectApp(token).then(() => "accepted"),
    );
    await t.note(
      "interfaces",
      host.admin.request<unknown[]>("list_app_interfaces").then(({ length }) => length),
    );
    for (const agent of [alice, bob]) await agent.connect();
    await t.note("apps", [await alice.app.request("app_info"), await status(bob)]);
    await t.ask(alice, { "the added zome": 1 }, { zome: "added" });
  },
};
