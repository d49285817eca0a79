import type { DnaDef, DnaModifiers, Line } from "../model/apps.js";
import type { WasmHash } from "../model/hashes.js";
import { bytesAt } from "../msgpack/layout.js";
import { pack } from "../msgpack/pack.js";
import { type Allowance, type Archive } from "./archive.js";
import { lineOfZomes } from "./lines.js";
import { checkZomeNames } from "./manifest-rules.js";
import { dnaManifest } from "./manifests.js";
import { readManifestProperties } from "./properties.js";
import { checkManifestVersion, readManifest } from "./read-manifest.js";
import { readZomes } from "./zomes.js";

export interface DnaBundle {
  dna: DnaDef;
  wasm: ReadonlyMap<WasmHash, Uint8Array>;
}

export interface Reading extends Allowance {
  line?: Line;
}

export function readDna(archive: Archive, reading: Reading): DnaBundle {
  checkManifestVersion(archive, reading);
  const manifest = readManifest(dnaManifest, archive.manifest);
  checkZomeNames(manifest);
  const { name, integrity, coordinator } = manifest;
  const { zomes, wasm } = readZomes([...integrity.zomes, ...coordinator.zomes], archive.resources);
  const dna: DnaDef = {
    name,
    modifiers: {
      networkSeed: integrity.network_seed ?? "",
      properties: readManifestProperties(
        bytesAt(archive.packed, ["manifest", "integrity", "properties"]) ?? pack(null),
      ),
    },
    integrity: zomes.slice(0, integrity.zomes.length),
    coordinators: zomes.slice(integrity.zomes.length),
    line: reading.line ?? lineOfZomes(wasm.values()),
  };
  return { dna, wasm };
}

export function withModifiers(dna: DnaDef, { networkSeed, properties }: Partial<DnaModifiers>): DnaDef {
  const own = dna.modifiers;
  return {
    ...dna,
    modifiers: { networkSeed: networkSeed ?? own.networkSeed, properties: properties ?? own.properties },
  };
}
