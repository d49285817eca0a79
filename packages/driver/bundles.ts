import { createHash } from "node:crypto";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { makeFolder, removeFolder } from "../backends/index.js";
import { wireDna } from "../conductor/index.js";
import { readUserFile } from "../library/index.js";
import { hashToBytes, packBundle, propertiesInManifest, readDnaBundle } from "../protocol/index.js";
import type { RequestOf, Role, Zome } from "./protocol.js";

/** As many as sweettest allows each role. */
const CLONE_LIMIT = 255;
const NO_COMPRESSION = 0;

let folder: string | undefined;

/** Spares a client the unpacking and hashing, which take an unoptimised Rust build seconds. */
export function readDna({ path, line }: RequestOf<"read_dna">): object {
  const { dna, wasm } = readDnaBundle(readUserFile(path), { name: path });
  // A release with a codec of its own, such as 0.7.1, belongs to its line all the same.
  if (line !== null && !`${dna.line}.`.startsWith(`${line}.`))
    throw new Error(`${path} is built for Holochain ${dna.line}, and the test for ${line}.`);
  return { definition: wireDna(dna), wasm: Array.from(wasm, ([hash, code]) => [hashToBytes(hash), code]) };
}

/** Writes a `.happ` that lasts as long as the driver, and gives its path. The same app always has the same path. */
export function packApp({ roles, network_seed, defer_proofs }: RequestOf<"pack_app">): string {
  const manifest = {
    manifest_version: "0",
    name: "[generated]",
    allow_deferred_memproofs: defer_proofs,
    roles: roles.map(({ name }, index) => ({
      name,
      provisioning: { strategy: "create", deferred: false },
      dna: { path: `${index}.dna`, modifiers: { network_seed }, clone_limit: CLONE_LIMIT },
    })),
  };
  const resources = Object.fromEntries(roles.map((role, index) => [`${index}.dna`, packDna(role)]));
  const bundle = packBundle({ manifest, resources }, NO_COMPRESSION);
  const path = join(ownFolder(), `${createHash("sha256").update(bundle).digest("hex")}.happ`);
  if (!existsSync(path)) writeFileSync(path, bundle);
  return path;
}

/** What the Admin API's `update_coordinators` takes. */
export function coordinatorBundle(zomes: Zome[]): object {
  return { manifest: { zomes: zomes.map(zomeManifest) }, resources: wasmFiles(zomes) };
}

function packDna({ dna_name, network_seed, properties, integrity, coordinators }: Role): Uint8Array {
  const manifest = {
    manifest_version: "0",
    name: dna_name,
    integrity: { network_seed, properties: propertiesInManifest(properties), zomes: integrity.map(zomeManifest) },
    coordinator: { zomes: coordinators.map(zomeManifest) },
  };
  return packBundle({ manifest, resources: wasmFiles([...integrity, ...coordinators]) }, NO_COMPRESSION);
}

function zomeManifest({ name, dependencies }: Zome): object {
  return { name, path: fileOf(name), dependencies: dependencies.map((name) => ({ name })) };
}

function wasmFiles(zomes: Zome[]): Record<string, Uint8Array> {
  return Object.fromEntries(zomes.map(({ name, wasm }) => [fileOf(name), wasm]));
}

function fileOf(zomeName: string): string {
  return `${encodeURIComponent(zomeName)}.wasm`;
}

function ownFolder(): string {
  if (folder) return folder;
  const made = makeFolder();
  process.once("exit", () => removeFolder(made));
  return (folder = made);
}
