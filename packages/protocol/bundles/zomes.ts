import { createHash } from "node:crypto";
import { type Fields, readFields, readHash, readList, readOptional, readText } from "../codec/reading.js";
import { hashOf } from "../crypto/hashes.js";
import type { ZomeDef } from "../model/apps.js";
import type { WasmHash } from "../model/hashes.js";
import { BundleError } from "./archive.js";
import { at, checkFields } from "./manifest-fields.js";

export interface ZomeSource {
  resources: ReadonlyMap<string, Uint8Array>;
  /** Receives the code of each zome read. */
  wasm: Map<WasmHash, Uint8Array>;
  /** The zome that each path has gone to. */
  owners: Map<string, string>;
}

/** Holochain's hash of each WASM, by its SHA-256, which is several times quicker to compute. */
const hashedHere = new Map<string, WasmHash>();

export function readZomes(list: unknown, path: string, source: ZomeSource): ZomeDef[] {
  return at(path, () => readList(list, (zome) => readZome(readFields(zome, "a zome"), source)));
}

function readZome(zome: Fields, { resources, wasm, owners }: ZomeSource): ZomeDef {
  checkFields(zome, ["name", "hash", "path", "dependencies"]);
  const name = at("name", () => readText(zome.name));
  const path = at("path", () => readText(zome.path));
  const code = resources.get(path.split(/[/\\]/).at(-1)!) ?? resources.get(path);
  if (code === undefined) throw new BundleError(`it lacks ${path}, the WASM of zome ${name}.`);
  if (Buffer.from(code.subarray(0, 4)).toString("latin1") !== "\0asm") {
    throw new BundleError(`${path}, the code of zome ${name}, is not WASM.`);
  }
  if ((owners.get(path) ?? name) !== name) {
    throw new BundleError(
      `zomes ${owners.get(path)} and ${name} share ${path}, which Holochain refuses. Copy the file.`,
    );
  }
  owners.set(path, name);
  const hash = hashWasm(code);
  const expected = at("hash", () => readOptional(zome.hash, (value) => readHash(value, "wasm")));
  if (expected !== null && expected !== hash) {
    throw new BundleError(`the manifest expects zome ${name} to have the hash ${expected}, but it has ${hash}.`);
  }
  wasm.set(hash, code);
  const dependencies = at("dependencies", () =>
    readList(zome.dependencies ?? [], (dependency) => readText(readFields(dependency, "a dependency").name)),
  );
  return { name, code: { hash }, dependencies };
}

function hashWasm(code: Uint8Array): WasmHash {
  const digest = createHash("sha256").update(code).digest("base64url");
  const hash = hashedHere.get(digest) ?? hashOf("wasm", code);
  hashedHere.set(digest, hash);
  return hash;
}
