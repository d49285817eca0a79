import * as p from "../../../fixtures/probe/probe.js";
import type { Agent, AppInfo, CellId } from "../harness/agent.js";
import { encode } from "@msgpack/msgpack";
import { madeUp } from "../harness/bytes.js";
import { ApiError } from "../harness/connection.js";
import type { Topic } from "../harness/run.js";

interface Clone {
  cell_id: CellId;
}

const named = (value: string): object => ({ clone_cell_id: { type: "clone_id", value } });
const byDna = (value: Uint8Array): object => ({ clone_cell_id: { type: "dna_hash", value } });
const cells = (agent: Agent): Promise<unknown> => agent.app.request<AppInfo>("app_info").then((info) => info.cell_info);
const clone = (agent: Agent, seed: string, others?: object): Promise<Clone> =>
  agent.app.request("create_clone_cell", {
    role_name: "probe",
    modifiers: { network_seed: `${agent.appId} ${seed}` },
    ...others,
  });

/** On a connection of its own, since Holochain may panic and close it. */
async function remove(agent: Agent, which: object): Promise<unknown> {
  const admin = await agent.host.connect(agent.host.adminPort);
  const deleting = admin.exchange("delete_clone_cell", { app_id: agent.appId, ...which });
  return deleting
    .catch((error: Error) => (error instanceof ApiError ? Promise.reject(error) : error.message))
    .finally(() => admin.close());
}

export const clones: Topic = {
  async "a clone has its own DNA hash and chain"(t) {
    const alice = await t.alone({ properties: { kept: true } });
    const first = await t.note("by seed", clone(alice, "one", { name: "first", membrane_proof: encode("proof") }));
    await t.note("by properties", clone(alice, "", { modifiers: { properties: { kept: false } } }));
    await t.note("cells", cells(alice));
    await alice.run(p.create("original's"));
    const reads = [p.host("dna_info"), p.find(p.query(), "membrane_proof"), p.get(p.entryHash("original's"))];
    await t.ask(alice, { inside: reads }, { cell: first.cell_id });
    await t.ask(alice, { "by its role": p.call(p.role("probe.0"), p.find(p.host("dna_info"), "hash")) });
  },

  async "a clone that cannot be made"(t) {
    const alice = await t.alone({ cloneLimit: 1 });
    await t.note("no modifiers", clone(alice, "", { modifiers: {} }));
    await t.note("the original's modifiers", clone(alice, "", { modifiers: { network_seed: `${t.name}: probe` } }));
    await t.note("no such role", clone(alice, "one", { role_name: "absent" }));
    await clone(alice, "one");
    await t.note("the same again", clone(alice, "one"));
    await t.note("over the limit", clone(alice, "two"));
  },

  async "a clone whose genesis fails"(t) {
    const alice = await t.alone();
    await t.note(
      "refused",
      clone(alice, "one", { membrane_proof: encode({ genesis_self_check: { Invalid: "not a member" } }) }),
    );
    await t.note("cells", cells(alice));
    await t.note("the next", clone(alice, "two"));
  },

  async "a clone is disabled and enabled"(t) {
    const alice = await t.alone();
    const { cell_id: cell } = await clone(alice, "one");
    await alice.run(p.create("kept"), { cell });
    await t.note("disabled", alice.app.exchange("disable_clone_cell", named("probe.0")));
    await t.note("disabled again", alice.app.exchange("disable_clone_cell", named("probe.0")));
    await t.note("cells", cells(alice));
    await t.ask(alice, { "while disabled": 1 }, { cell });
    await t.ask(alice, { "by its role": p.call(p.role("probe.0"), 1), "by its id": p.call(p.otherCell(cell), 1) });
    await t.note("enabled", alice.app.exchange("enable_clone_cell", byDna(cell[0])));
    await t.note("enabled again", alice.app.exchange("enable_clone_cell", named("probe.0")));
    await t.ask(alice, { afterwards: p.get(p.entryHash("kept")) }, { cell });
  },

  async "a clone is deleted, and its number is not used again"(t) {
    const alice = await t.alone({ cloneLimit: 1 });
    const { cell_id: cell } = await clone(alice, "one");
    await t.note("while enabled", remove(alice, named("probe.0")));
    await alice.app.request("disable_clone_cell", byDna(cell[0]));
    await t.note("deleted", remove(alice, named("probe.0")));
    await t.note("deleted again", remove(alice, named("probe.0")));
    await t.note("enabled", alice.app.request("enable_clone_cell", named("probe.0")));
    await t.note("the next", clone(alice, "two"));
    await t.note("cells", cells(alice));
  },

  async "a disabled clone does not count against the limit"(t) {
    const alice = await t.alone({ cloneLimit: 1 });
    await clone(alice, "one");
    await alice.app.request("disable_clone_cell", named("probe.0"));
    await t.note("the same again", clone(alice, "one"));
    await t.note("another", clone(alice, "two"));
    await t.note("the first enabled", alice.app.request("enable_clone_cell", named("probe.0")));
  },

  async "a clone that is not there"(t) {
    const alice = await t.alone();
    const absent = {
      number: named("probe.5"),
      role: named("absent.0"),
      hash: byDna(madeUp("dna")),
      original: byDna(alice.cell[0]),
    };
    for (const [name, which] of Object.entries(absent)) {
      await t.note(`enable ${name}`, alice.app.request("enable_clone_cell", which));
      await t.note(`disable ${name}`, alice.app.request("disable_clone_cell", which));
      await t.note(`delete ${name}`, remove(alice, which));
    }
  },

  async "a zome makes, disables, enables and deletes a clone"(t) {
    const alice = await t.alone();
    const create = (cell_id: p.Script): p.Script =>
      p.host("create_clone_cell", {
        cell_id,
        modifiers: { network_seed: t.name, properties: { by: "zome" } },
        name: "mine",
      });
    await t.ask(alice, {
      create: create(alice.cell),
      again: create(alice.cell),
      "of another cell": create([madeUp("dna"), p.me]),
      "delete while enabled": p.host("delete_clone_cell", named("probe.0")),
      disable: p.host("disable_clone_cell", named("probe.0")),
      enable: p.host("enable_clone_cell", named("probe.0")),
      "disable and delete": [
        p.host("disable_clone_cell", named("probe.0")),
        p.host("delete_clone_cell", named("probe.0")),
      ],
      "enable the deleted": p.host("enable_clone_cell", named("probe.0")),
    });
  },

  async "two agents' clones share a DHT"(t) {
    const [alice, bob] = await t.together(2);
    const modifiers = { network_seed: t.name };
    const [mine, his] = [await clone(alice, "", { modifiers }), await clone(bob, "", { modifiers })];
    const action = await alice.run(p.create("a"), { cell: mine.cell_id });
    await t.note(
      "in the clone",
      t.eventually(
        "the record",
        async () => (await bob.run(p.get(action, "Local"), { cell: his.cell_id })) ?? undefined,
      ),
    );
    await t.ask(bob, { "in the original": p.get(action) });
  },

  async "a role that is only for cloning"(t) {
    const roleManifests = {
      other: { provisioning: { strategy: "clone_only" }, dna: { path: "other.dna", clone_limit: 2 } },
    };
    const installing = t.install({ host: await t.ownHost(), roles: ["probe", "other"], roleManifests });
    await t.note(
      "installed",
      installing.then(({ info }) => Object.keys(info.cell_info), String),
    );
    t.agents.length = 0;
  },
};
