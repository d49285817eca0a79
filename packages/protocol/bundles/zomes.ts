import { createHash } from "node:crypto";
import { hashOf } from "../crypto/hashes.js";
import type { ZomeDef } from "../model/apps.js";
import type { WasmHash } from "../model/hashes.js";
import { BundleError, resourceId } from "./archive.js";
import type { ZomeManifest } from "./manifests.js";

/** Holochain's hash of each WASM, by its SHA-256, which is several times quicker to compute. */
const hashedHere = new Map<string, WasmHash>();

export function readZomes(
  manifests: ZomeManifest[],
  resources: ReadonlyMap<string, Uint8Array>,
): { zomes: ZomeDef[]; wasm: Map<WasmHash, Uint8Array> } {
  const wasm = new Map<WasmHash, Uint8Array>();
  const owners = new Map<string, string>();
  const zomes = manifests.map(({ name, path, hash: expected, dependencies }) => {
    const id = resourceId(path);
    const code = resources.get(id);
    if (code === undefined) throw new BundleError(`it lacks ${id}, the WASM of zome ${name}.`);
    if (owners.has(id))
      throw new BundleError(
        `zomes ${owners.get(id)} and ${name} share the file name ${id}, which Holochain refuses. Give each its own.`,
      );
    owners.set(id, name);
    const hash = hashWasm(code);
    if (expected !== null && expected !== hash) {
      throw new BundleError(`the manifest expects zome ${name} to have the hash ${expected}, but it has ${hash}.`);
    }
    wasm.set(hash, code);
    return { name, code: { hash }, dependencies: dependencies?.map((dependency) => dependency.name) ?? [] };
  });
  return { zomes, wasm };
}

function hashWasm(code: Uint8Array): WasmHash {
  const digest = createHash("sha256").update(code).digest("base64url");
  const hash = hashedHere.get(digest) ?? hashOf("wasm", code);
  hashedHere.set(digest, hash);
  return hash;
}
