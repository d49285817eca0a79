import { checkZomeNames, dnaManifest, hashOf } from "../../protocol/index.js";
import type { ManifestFile } from "./manifest-file.js";
import { Resources } from "./resources.js";

const WASM_MAGIC = [0x00, 0x61, 0x73, 0x6d];

/** The bundle that a dna.yaml describes. */
export function packDna(source: ManifestFile): Uint8Array {
  const manifest = source.read(dnaManifest, checkZomeNames);
  const resources = new Resources(source);
  for (const kind of ["integrity", "coordinator"] as const) {
    for (const [index, zome] of manifest[kind].zomes.entries()) {
      const [place, file] = [[kind, "zomes", index, "path"], resources.locate(zome.path)];
      if (resources.bytes.has(file))
        source.fail(place, "Another zome has this file, and Holochain gives each file to one zome.");
      const wasm = resources.read(place, file, "Build the zome first, or correct the path.");
      if (WASM_MAGIC.some((byte, at) => wasm[at] !== byte)) source.fail(place, `${file} is not a WASM file.`);
      if (zome.hash !== null && zome.hash !== hashOf("wasm", wasm)) {
        source.fail(
          place.with(-1, "hash"),
          `The file's hash is ${hashOf("wasm", wasm)}. Write that here, or leave the hash out.`,
        );
      }
      zome.path = resources.add(place, file, wasm);
    }
  }
  return resources.packWith(manifest);
}
