import { gzipSync } from "node:zlib";
import { tinyZome } from "../../../fixtures/tiny-zome.js";
import { hashOf, hashToBytes, pack, Packed } from "../../../packages/protocol/index.js";
import type { Agent } from "../harness/agent.js";
import { base64, filled, madeUp } from "../harness/bytes.js";
import { ApiError } from "../harness/connection.js";
import type { Topic } from "../harness/run.js";
import { type Changes, kindOf, withTinyApp } from "../harness/tiny-app.js";
import type { Trial } from "../harness/trial.js";

const raw = (hex: string): Packed => new Packed(Buffer.from(hex, "hex"));
const role = (name: string, dna: object = {}): object => ({ name, dna: { path: "probe.dna", ...dna } });
const provisioned = (value: object): object => ({ roles_settings: { probe: { type: "provisioned", value } } });
const dnaHashes = ({ info }: Agent): object =>
  Object.entries(info.cell_info)
    .toSorted()
    .map(([name, cells]) => [name, cells.map(({ value }) => value.cell_id?.[0])]);

async function installEach(t: Trial, all: Record<string, Changes>, read = dnaHashes): Promise<void> {
  for (const [label, changes] of Object.entries(all)) await t.note(label, withTinyApp(t, changes, read));
}

/** As msgpack, since JavaScript cannot tell some of them apart. */
const PROPERTIES = {
  "a float of 32 bits": "ca3dcccccd",
  "a whole float": "cb3ff0000000000000",
  "a long form of 1": "cd0001",
  "past 2^53": "cfffffffffffffffff",
  "keys in their order and types": "83a1620102020103",
  "a key twice": "82a16101a16102",
  bytes: "81a161c40101",
  "a date": "81a161d6ff00000001",
  "half a character": "a3eda0bd",
};

export const manifests: Topic = {
  async "fields of an app's manifest"(t) {
    await installEach(t, {
      sound: {},
      "version as a number": { app: { manifest_version: 0 } },
      "no version": { app: { manifest_version: undefined } },
      "no name": { app: { name: undefined } },
      "description as a number": { app: { description: 1 } },
      "relay_url as a number": { app: { relay_url: 1 } },
      "null for a flag": { app: { allow_deferred_memproofs: null } },
      "null for modifiers": { source: { modifiers: null } },
      "null for clone_limit": { source: { clone_limit: null } },
      "clone_limit past 32 bits": { source: { clone_limit: 2 ** 32 } },
      "seed as a number": { source: { modifiers: { network_seed: 1 } } },
      "installed_hash of another kind": { source: { installed_hash: `u${base64(madeUp("action"))}` } },
      "no deferred": { role: { provisioning: { strategy: "create" } } },
      deferred: { role: { provisioning: { strategy: "create", deferred: true } } },
      "unknown in the app": { app: { unknown: 1 } },
      "unknown in a role": { role: { unknown: 1 } },
      "unknown in provisioning": { role: { provisioning: { strategy: "create", deferred: false, unknown: 1 } } },
      "unknown in modifiers": { source: { modifiers: { origin_time: 1 } } },
    });
  },

  async "an app's roles and resources"(t) {
    await installEach(t, {
      "no roles": { app: { roles: [] }, dnas: () => ({}) },
      "a name twice": { app: { roles: [role("probe"), role("probe", { modifiers: { network_seed: "second" } })] } },
      "one DNA in two roles": { app: { roles: [role("probe"), role("twin")] } },
      "a dot in a name": { role: { name: "a.b" } },
      "no path": { source: { path: null }, dnas: () => ({}) },
      "a path with folders": { source: { path: "../dnas/probe.dna" } },
      "a resource with folders": { source: { path: "dnas/probe.dna" }, dnas: (dna) => ({ "dnas/probe.dna": dna }) },
      "a resource to spare": { dnas: (dna) => ({ "probe.dna": dna, "spare.dna": dna }) },
      "a DNA in place of the app": { file: (_, dna) => dna },
    });
  },

  async "the manifest that is handed back"(t) {
    const source = { path: "dnas/probe.dna", modifiers: { origin_time: 1, properties: { a: 1 } } };
    await installEach(t, { manifest: { source } }, ({ info }) => Reflect.get(info, "manifest"));
  },

  // Holochain installs a sound one, and then panics as it describes the app.
  async "a role that uses another app's cell, declared wrongly"(t) {
    const cell = [madeUp("dna"), madeUp("agent")];
    const lent = (provisioning: object, dna: object): Changes => ({
      app: {
        roles: [role("probe"), { name: "lent", provisioning: { strategy: "use_existing", ...provisioning }, dna }],
      },
      request: { roles_settings: { lent: { type: "use_existing", value: { cell_id: cell } } } },
    });
    await installEach(t, {
      "no protected": lent({}, { installed_hash: cell[0] }),
      "no hash": lent({ protected: false }, {}),
    });
  },

  async "fields of a DNA's manifest"(t) {
    const hash = hashOf("wasm", tinyZome({}, t.line));
    const twins = ["a", "b"].map((name) => ({ name, path: `${name}/probe.wasm` }));
    await installEach(t, {
      lineage: { dna: { lineage: [] } },
      "no coordinator": { dna: { coordinator: undefined } },
      "null for coordinator": { dna: { coordinator: null } },
      "null for zomes": { dna: { coordinator: { zomes: null } } },
      "no integrity zomes": { integrity: { zomes: [] } },
      "unknown in a dependency": { zome: { dependencies: [{ name: "integrity", unknown: 1 }] } },
      "a hash as text": { zome: { hash } },
      "a hash as bytes": { zome: { hash: hashToBytes(hash) } },
      "a hash with padding": { zome: { hash: `${hash}=` } },
      "a path with folders": { zome: { path: "target/probe.wasm" } },
      "a path with a backslash": { zome: { path: "target\\probe.wasm" } },
      "a resource with folders": { zome: { path: "a/b.wasm" }, wasm: { "a/b.wasm": tinyZome({}, t.line) } },
      "one file name in two folders": { dna: { coordinator: { zomes: twins } } },
      "a resource to spare": { wasm: { "spare.wasm": filled(1, 1) } },
    });
  },

  async "as many integrity zomes as a byte can count"(t) {
    const counted = (length: number): Changes => {
      const zomes = Array.from({ length }, (_, index) => ({ name: `z${index}`, path: `${index}.wasm` }));
      const wasm = tinyZome({}, t.line);
      return { integrity: { zomes }, wasm: Object.fromEntries(zomes.map(({ path }) => [path, wasm])) };
    };
    await installEach(t, { 256: counted(256), 257: counted(257) });
  },

  async "what surrounds a bundle's content"(t) {
    const joined = (...parts: Uint8Array[]): Uint8Array => Buffer.concat(parts);
    await installEach(t, {
      "bytes after the msgpack": { file: (packed) => gzipSync(joined(packed, filled(3, 1))) },
      "bytes after the gzip": { file: (packed) => joined(gzipSync(packed), filled(9, 1)) },
      "a damaged second member": { file: (packed) => joined(gzipSync(packed), gzipSync(packed).subarray(0, 30)) },
      "split over two members": {
        file: (packed) => joined(gzipSync(packed.subarray(0, 9)), gzipSync(packed.subarray(9))),
      },
      "a wrong checksum": { file: (packed) => joined(gzipSync(packed).subarray(0, -8), filled(8, 0)) },
    });
  },

  async "properties in a manifest and in a request"(t) {
    for (const [label, hex] of Object.entries(PROPERTIES)) {
      const modifiers = { properties: raw(hex) };
      await installEach(t, {
        [`${label}, in the DNA`]: { integrity: modifiers },
        [`${label}, in the role`]: { source: { modifiers } },
        [`${label}, in the settings`]: { request: provisioned({ modifiers }) },
      });
    }
  },

  async "a clone's modifiers"(t) {
    const all = {
      ...Object.fromEntries(Object.entries(PROPERTIES).map(([label, hex]) => [label, { properties: raw(hex) }])),
      "null for both": { network_seed: null, properties: null },
      "half a character in the seed": { network_seed: raw("a3eda0bd") },
      unknown: { network_seed: "a", origin_time: 1 },
    };
    await withTinyApp(t, {}, async (alice) => {
      await alice.enable();
      await alice.connect();
      for (const [label, modifiers] of Object.entries(all)) {
        const made = alice.app.request<{ cell_id: unknown[] }>(
          "create_clone_cell",
          new Packed(pack({ role_name: "probe", modifiers })),
        );
        await t.note(
          label,
          made.then(({ cell_id }) => cell_id[0], kindOf),
        );
      }
    });
  },

  async "fields of the request to install"(t) {
    const key = await (await t.sharedHost(0)).admin.request<Uint8Array>("generate_agent_pub_key");
    await installEach(t, {
      "null for a flag": { request: { ignore_genesis_failure: null } },
      "a key as text": { request: { agent_key: `u${base64(key)}` } },
      "a seed as bytes": { request: { network_seed: Buffer.from("seed") } },
      "half a character in the seed": { request: { network_seed: raw("a3eda0bd") } },
      "a proof as text": { request: provisioned({ membrane_proof: "proof" }) },
      "a proof as numbers": { request: provisioned({ membrane_proof: [1, 2] }) },
      "an existing cell for a role that makes its own": {
        request: { roles_settings: { probe: { type: "use_existing", value: { cell_id: [madeUp("dna"), key] } } } },
      },
    });
  },

  async "the largest request"(t) {
    const host = await t.ownHost();
    for (const mebibytes of [15, 17]) {
      const admin = await host.connect(host.adminPort);
      const source = { type: "bytes", value: filled(mebibytes * 2 ** 20, 1) };
      await t.note(
        `${mebibytes} MiB`,
        admin
          .request("install_app", { source })
          .catch((error: Error) => (error instanceof ApiError ? "answered" : error.message)),
      );
      admin.close();
    }
  },

  async "null where a request has a default"(t) {
    const { admin } = await t.sharedHost(0);
    const ask = (request: string, fields: object): Promise<string> =>
      admin.request(request, { installed_app_id: "absent", ...fields }).then(() => "done", kindOf);
    await t.note("force", ask("uninstall_app", { force: null }));
    await t.note("expiry_seconds", ask("issue_app_authentication_token", { expiry_seconds: null }));
    await t.note("single_use", ask("issue_app_authentication_token", { single_use: null }));
    await t.note("include_dht_summary", ask("dump_network_metrics", { include_dht_summary: null }));
  },
};
