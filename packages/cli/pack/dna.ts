import { hashOf } from "../../protocol/index.js";
import { bundleBytes } from "./bundle-bytes.js";
import type { Fields } from "./bundle-bytes.js";
import type { ManifestNode } from "./manifest-node.js";
import { manifestVersion } from "./manifest-version.js";
import { pathOf, readResource, Resources } from "./resources.js";

const WASM_MAGIC = [0x00, 0x61, 0x73, 0x6d];

/** The bundle that a dna.yaml describes. */
export function packDna(root: ManifestNode): Uint8Array {
  const version = manifestVersion(root);
  root.only("manifest_version", "name", "integrity", "coordinator");
  const integrity = root.at("integrity").only("network_seed", "properties", "zomes");
  const integrityZomes = integrity.at("zomes").list();
  const coordinatorZomes = root.at("coordinator").optional?.only("zomes").at("zomes").list() ?? [];
  if (integrityZomes.length === 0) integrity.at("zomes").fail("A DNA needs at least one integrity zome.");
  checkZomes([...integrityZomes, ...coordinatorZomes], integrityZomes);
  const resources = new Resources();
  const manifest = {
    manifest_version: version,
    name: root.at("name").text(),
    integrity: {
      network_seed: integrity.at("network_seed").optional?.text() ?? null,
      properties: integrity.at("properties").value(),
      zomes: integrityZomes.map((zome) => packZome(zome, resources)),
    },
    coordinator: { zomes: coordinatorZomes.map((zome) => packZome(zome, resources)) },
  };
  return bundleBytes(manifest, resources.bytes);
}

function checkZomes(all: ManifestNode[], integrity: ManifestNode[]): void {
  const names = new Set<string>();
  const paths = new Set<string>();
  for (const zome of all) {
    zome.only("name", "hash", "path", "dependencies");
    const name = zome.at("name").text();
    if (names.has(name)) zome.at("name").fail(`Two zomes are named ${JSON.stringify(name)}.`);
    names.add(name);
    const path = pathOf(zome.at("path"));
    if (paths.has(path)) zome.at("path").fail("Another zome has this file, and Holochain gives each file to one zome.");
    paths.add(path);
  }
  for (const zome of all) {
    const allowed = integrity.filter((other) => other !== zome).map((other) => other.at("name").text());
    for (const dependency of zome.at("dependencies").optional?.list() ?? []) {
      const name = dependency.only("name").at("name");
      if (allowed.includes(name.text())) continue;
      const choices = allowed.length === 0 ? "There is none." : `Choose from ${allowed.join(", ")}.`;
      name.fail(`The dependency ${JSON.stringify(name.text())} is not another integrity zome. ${choices}`);
    }
  }
}

function packZome(zome: ManifestNode, resources: Resources): Fields {
  const path = zome.at("path");
  const wasm = readResource(path, "Build the zome first, or correct the path.");
  if (WASM_MAGIC.some((byte, index) => wasm[index] !== byte)) path.fail(`${pathOf(path)} is not a WASM file.`);
  const hash = zome.at("hash").optional?.text() ?? null;
  if (hash !== null && hash !== hashOf("wasm", wasm)) {
    zome.at("hash").fail(`The file's hash is ${hashOf("wasm", wasm)}. Write that here, or leave the hash out.`);
  }
  const dependencies = zome.at("dependencies").optional?.list();
  return {
    name: zome.at("name").text(),
    hash,
    path: resources.add(path, wasm),
    dependencies: dependencies?.map((dependency) => ({ name: dependency.at("name").text() })) ?? null,
  };
}
