import { readFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import test from "tape";
import { chatroomDnaPath, chatroomPath } from "../../../fixtures/chatroom/chatroom.js";
import { probeWasm } from "../../../fixtures/probe/bundle.js";
import {
  BundleError,
  hashOf,
  pack,
  packBundle,
  readAppBundle,
  readDnaBundle,
  readProperties,
  unpack,
} from "../index.js";

const wasmNaming = (crate) => Buffer.from(`\0asm /registry/${crate}/src/lib.rs`);
const zome = { name: "z", path: "z.wasm" };

function dna({ wasm = wasmNaming("hdi-0.7.0"), zomes = [zome], ...fields } = {}) {
  const manifest = {
    manifest_version: "0",
    name: "d",
    integrity: { network_seed: "own", properties: 1, zomes },
    ...fields,
  };
  return packBundle({ manifest, resources: { "z.wasm": wasm } });
}

function app({ role = {}, resources = { "d.dna": dna() }, ...fields } = {}) {
  const roles = Object.keys(resources).map((path) => ({ name: path[0], ...role, dna: { path, ...role.dna } }));
  return packBundle({ manifest: { manifest_version: "0", name: "a", roles, ...fields }, resources });
}

test("a .happ and its .dna give the same DNA", (t) => {
  const [happ, bare] = [chatroomPath, chatroomDnaPath].map((path) => readAppBundle(readFileSync(path)));
  t.equal(happ.app.line, "0.6");
  t.deepEqual(
    bare.app.roles.map((role) => role.dna),
    [happ.app.roles[0].dna],
  );
  t.deepEqual(
    [...happ.wasm].map(([, code]) => hashOf("wasm", code)),
    [...bare.wasm.keys()],
  );
  t.equal(unpack(bare.app.manifest).roles[0].name, bare.app.roles[0].name);
  t.end();
});

test("a role's modifiers replace the DNA's, one by one", (t) => {
  const modifiersWith = (modifiers) => readAppBundle(app({ role: { dna: { modifiers } } })).app.roles[0].dna.modifiers;
  t.deepEqual(modifiersWith({ network_seed: "", properties: null }), { networkSeed: "", properties: pack(1) });
  const properties = new Map([
    ["b", 2n ** 63n],
    ["1", 0],
  ]);
  t.deepEqual(modifiersWith({ properties }), { networkSeed: "own", properties: pack(properties) });
  t.throws(() => readProperties(pack({ progenitor: new Uint8Array(39) })), /cannot hold bytes/);
  t.end();
});

test("the line comes from the crates that the WASM names, then from its field names, or from the caller", (t) => {
  const lineOf = (wasm, options) => readDnaBundle(dna({ wasm }), options).dna.line;
  const named = ["hdk-0.6.0-dev.15", "hdi-0.7.3", "hdi-0.8.0", "holochain_integrity_types-0.7.1", "hdk-0.7.4"];
  t.deepEqual(
    named.map((crate) => lineOf(wasmNaming(crate))),
    ["0.6", "0.6", "0.7.0", "0.7.1", "0.7.1"],
  );
  for (const crate of [
    "hdk-0.8.0-dev.2",
    "hdi-0.9.0-dev.0",
    "hdk-0.9.0-dev.4",
    "holochain_integrity_types-0.9.0-dev.9",
  ]) {
    t.throws(() => lineOf(wasmNaming(crate)), /built for Holochain 0\.8, .* give { line: "0\.7\.1" }/, crate);
    t.equal(lineOf(wasmNaming(crate), { line: "0.7.1" }), "0.7.1");
  }
  for (const [built, line] of [
    ["0.6", "0.6"],
    ["0.7", "0.7.1"],
  ]) {
    for (const name of ["integrity", "paths"]) {
      const wasm = probeWasm(name, built);
      const pathless = Buffer.from(
        Buffer.from(wasm)
          .toString("latin1")
          .replace(/-0\.\d\.\d/g, "-x.x.x"),
        "latin1",
      );
      t.equal(lineOf(wasm), line);
      t.equal(lineOf(pathless).slice(0, 3), built, `${name} without paths`);
    }
  }
  t.end();
});

test("an unknown field in an app's manifest passes on 0.6 and is refused on 0.7", (t) => {
  const bytes = app({ role: { dna: { clone_limt: 3 } } });
  t.equal(readAppBundle(bytes).app.roles[0].cloneLimit, 0);
  t.throws(() => readAppBundle(bytes, { line: "0.7.0" }), /wrong at roles\.0\.dna\.clone_limt/);
  t.end();
});

test("each kind of bad bundle is refused with its cause", (t) => {
  const old = (crate) => app({ manifest_version: "1", resources: { "d.dna": dna({ wasm: wasmNaming(crate) }) } });
  const cases = [
    [new Uint8Array(), /it is empty/],
    [Buffer.from("hello"), /not a Holochain bundle/],
    [Buffer.from('{ "name": "chat", "zomes": {} }'), /\.dna\.json of holochain-rust/],
    [Buffer.from("manifest_version: '0'"), /a manifest, not a packed bundle/],
    [Buffer.from("version https://git-lfs.github.com/spec/v1"), /git lfs pull/],
    [wasmNaming(""), /a zome's WASM, not a bundle/],
    [app().subarray(0, 100), /cut short after 100 bytes/],
    [Buffer.from(app()).fill(0, 50, 60), /damaged|cut short/],
    [gzipSync("a text file"), /gzipped, but holds no Holochain bundle/],
    [gzipSync(Buffer.alloc(1000, 0x91)), /nested more than 256/],
    [Buffer.concat(Array(17).fill(gzipSync(Buffer.alloc(2 ** 24), { level: 1 }))), /more than the limit of 256 MiB/],
    [packBundle({ manifest: { manifest_version: "0", ui: {}, happ: {} }, resources: {} }), /it is a \.webhapp/],
    [old("holochain_integrity_types-0.4.2"), /built for Holochain 0\.4, and Fermata runs 0\.6, 0\.7\.0, 0\.7\.1/],
    [old("hdi-0.2.2"), /built for Holochain 0\.1,/],
    [old("nothing"), /built for Holochain 0\.5 or earlier/],
    [
      app({ resources: { "d.dna": dna({ wasm: wasmNaming("hdi-0.9.0") }) } }),
      /in d\.dna, it was built for Holochain 0\.8,/,
    ],
    [
      app({ resources: { "d.dna": dna(), "e.dna": dna({ wasm: wasmNaming("hdk-0.7.0") }) } }),
      /mixes zomes for Holochain 0\.6 and 0\.7\.0/,
    ],
    [app({ manifest_version: "2" }), /has version "2"/],
    [app({ role: { dna: { path: "other.dna" } } }), /it lacks other\.dna/],
    [
      app({ role: { dna: { clone_limit: -1 } } }),
      /wrong at roles\.0\.dna\.clone_limit\. Expected a whole number, got -1/,
    ],
    [app({ role: { provisioning: { strategy: "clone_only" } } }), /clone_limit must be more than 0/],
    [dna({ origin_time: 0 }), /wrong at origin_time\. Holochain knows no such field/],
    [dna({ zomes: [zome, zome] }), /two zomes named z/],
    [dna({ zomes: [{ ...zome, dependencies: [{ name: "y" }] }] }), /zome z depends on y/],
    [dna({ zomes: [{ ...zome, path: "y.wasm" }] }), /lacks y\.wasm, the WASM of zome z/],
    [dna({ zomes: [{ ...zome, hash: hashOf("wasm", pack(1)) }] }), /expects zome z to have the hash uhCok/],
    [dna({ zomes: [zome, { name: "y", path: "y/z.wasm" }] }), /zomes z and y share the file name z\.wasm/],
    [dna({ integrity: { properties: { key: Uint8Array.of(1) }, zomes: [] } }), /cannot hold bytes/],
    [app({ roles: [] }), /it holds d\.dna, which no role of its manifest names/],
  ];
  for (const [bytes, cause] of cases) {
    t.throws(
      () => readAppBundle(bytes, { name: "my.happ" }),
      new RegExp(`BundleError: Cannot read my\\.happ: .*(${cause.source})`),
    );
  }
  t.throws(() => readDnaBundle(app()), /it is an app, where a DNA is needed/);
  t.end();
});

test("a bundle with any bytes changed is read, or refused in our own words", (t) => {
  const originals = [app(), dna()].map((bytes) => gunzipSync(bytes));
  const changes = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });
  const property = fc.property(fc.constantFrom(...originals), changes, (original, edits) => {
    const packed = Buffer.from(original);
    for (const [position, byte] of edits) packed[position % packed.length] = byte;
    try {
      readAppBundle(gzipSync(packed));
    } catch (error) {
      if (!(error instanceof BundleError) || /Cannot read properties|is not (a function|iterable)/.test(error.message))
        throw error;
    }
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 1500 }));
  t.end();
});
