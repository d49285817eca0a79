import { readFields, readOptional, readText } from "../codec/reading.js";
import type { DnaDef, DnaModifiers, Line } from "../model/apps.js";
import type { WasmHash } from "../model/hashes.js";
import { bytesAt } from "../msgpack/layout.js";
import { pack } from "../msgpack/pack.js";
import { type Allowance, type Archive, BundleError } from "./archive.js";
import { lineOfZomes } from "./lines.js";
import { at, checkFields, checkManifestVersion } from "./manifest-fields.js";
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
  const { manifest, resources, packed } = archive;
  checkFields(manifest, ["manifest_version", "name", "integrity", "coordinator", "lineage"]);
  const integrity = at("integrity", () => readFields(manifest.integrity, "the integrity zomes"));
  const coordinator = at("coordinator", () =>
    readFields(manifest.coordinator ?? { zomes: [] }, "the coordinator zomes"),
  );
  at("integrity", () => checkFields(integrity, ["network_seed", "properties", "zomes"]));
  at("coordinator", () => checkFields(coordinator, ["zomes"]));
  const source = {
    resources,
    wasm: new Map<WasmHash, Uint8Array>(),
    owners: new Map(),
  };
  const dna: DnaDef = {
    name: at("name", () => readText(manifest.name)),
    modifiers: {
      networkSeed: at("integrity.network_seed", () => readOptional(integrity.network_seed, readText)) ?? "",
      properties: bytesAt(packed, ["manifest", "integrity", "properties"]) ?? pack(null),
    },
    integrity: readZomes(integrity.zomes, "integrity.zomes", source),
    coordinators: readZomes(coordinator.zomes, "coordinator.zomes", source),
    line: reading.line ?? lineOfZomes(source.wasm.values()),
  };
  checkZomeNames(dna);
  return { dna, wasm: source.wasm };
}

export function withModifiers(dna: DnaDef, { networkSeed, properties }: Partial<DnaModifiers>): DnaDef {
  const own = dna.modifiers;
  return {
    ...dna,
    modifiers: { networkSeed: networkSeed ?? own.networkSeed, properties: properties ?? own.properties },
  };
}

/** Properties as a client sends them, to the bytes that Holochain hashes. They must be a value that YAML can hold. */
export function readProperties(value: unknown): Uint8Array {
  checkYaml(value);
  return pack(value);
}

function checkYaml(value: unknown): void {
  if (ArrayBuffer.isView(value)) {
    throw new TypeError(
      "DNA properties must be a YAML value, which cannot hold bytes. Give a hash as its base64 text.",
    );
  }
  if (typeof value === "object" && value !== null) Object.values(value).forEach(checkYaml);
}

function checkZomeNames({ integrity, coordinators }: DnaDef): void {
  const integrityNames = new Set(integrity.map(({ name }) => name));
  const seen = new Set<string>();
  for (const { name, dependencies } of [...integrity, ...coordinators]) {
    if (seen.has(name)) throw new BundleError(`it has two zomes named ${name}.`);
    seen.add(name);
    const dangling = dependencies.find((dependency) => dependency === name || !integrityNames.has(dependency));
    if (dangling !== undefined) {
      throw new BundleError(`zome ${name} depends on ${dangling}, which is not another integrity zome of its DNA.`);
    }
  }
}
