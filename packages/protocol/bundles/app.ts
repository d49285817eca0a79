import { codecFor } from "../codec/codec.js";
import {
  type Fields,
  readBoolean,
  readChoice,
  readCount,
  readFields,
  readHash,
  readList,
  readOptional,
  readText,
} from "../codec/reading.js";
import type { AppBundle, DnaModifiers, RoleDef } from "../model/apps.js";
import { bytesAt } from "../msgpack/layout.js";
import { pack } from "../msgpack/pack.js";
import { type Archive, BundleError, openArchive } from "./archive.js";
import { type DnaBundle, type Reading, readDna, withModifiers } from "./dna.js";
import { commonLine } from "./lines.js";
import { at, checkFields, checkManifestVersion } from "./manifest-fields.js";

export function readApp(archive: Archive, reading: Reading): AppBundle {
  checkManifestVersion(archive, reading);
  const { manifest } = archive;
  const dnas = new Map<string, DnaBundle>();
  const dnaAt = (path: string): DnaBundle => {
    if (!dnas.has(path)) dnas.set(path, readInnerDna(archive, path, reading));
    return dnas.get(path)!;
  };
  const roles = at("roles", () =>
    readList(manifest.roles, (role, index) =>
      at(`${index}`, () => readRole(archive, index, readFields(role, "a role"), dnaAt)),
    ),
  );
  const line = reading.line ?? commonLine(roles.map(({ dna }) => dna.line));
  if (codecFor(line).hasStrictAppManifest) checkAppFields(manifest);
  return {
    app: {
      name: at("name", () => readText(manifest.name)),
      line,
      allowDeferredMembraneProofs: at("allow_deferred_memproofs", () =>
        readBoolean(manifest.allow_deferred_memproofs ?? false),
      ),
      // Of two roles with one name, Holochain keeps the last.
      roles: [...new Map(roles.map((role) => [role.name, { ...role, dna: { ...role.dna, line } }])).values()],
      manifest: bytesAt(archive.packed, ["manifest"])!,
    },
    wasm: new Map([...dnas.values()].flatMap(({ wasm }) => [...wasm])),
  };
}

/** An app whose one role is named after the DNA. */
export function appOfDna({ dna, wasm }: DnaBundle): AppBundle {
  const { name, line } = dna;
  const provisioning = { strategy: "create", deferred: false } as const;
  const modifiers = { network_seed: null, properties: null };
  const manifest = pack({
    manifest_version: "0",
    name,
    description: null,
    roles: [{ name, provisioning, dna: { path: `${name}.dna`, modifiers, installed_hash: null, clone_limit: 0 } }],
    allow_deferred_memproofs: false,
  });
  const roles = [{ name, provisioning, dna, installedHash: null, cloneLimit: 0 }];
  return { app: { name, line, allowDeferredMembraneProofs: false, roles, manifest }, wasm };
}

function readRole(archive: Archive, index: number, role: Fields, dnaAt: (path: string) => DnaBundle): RoleDef {
  const name = at("name", () => readText(role.name));
  const provisioning = at("provisioning", () => readProvisioning(role.provisioning));
  const source = at("dna", () => readFields(role.dna, "the role's DNA"));
  const cloneLimit = at("dna.clone_limit", () => readCount(source.clone_limit ?? 0));
  const installedHash = at("dna.installed_hash", () =>
    readOptional(source.installed_hash, (hash) => readHash(hash, "dna")),
  );
  if (provisioning.strategy === "clone_only" && cloneLimit === 0) {
    throw new BundleError(`role ${name} is clone_only, so its clone_limit must be more than 0.`);
  }
  if (provisioning.strategy === "use_existing" && (installedHash === null || !source.path)) {
    throw new BundleError(`role ${name} is use_existing, so it needs dna.installed_hash and, in Fermata, dna.path.`);
  }
  const { dna } = dnaAt(at("dna.path", () => readText(source.path)));
  const modifiers = at("dna.modifiers", () => readModifiers(archive, index, source.modifiers));
  return { name, provisioning, dna: withModifiers(dna, modifiers), installedHash, cloneLimit };
}

function checkAppFields(manifest: Fields): void {
  const urls = ["bootstrap_url", "relay_url"];
  checkFields(manifest, ["manifest_version", "name", "description", "roles", "allow_deferred_memproofs", ...urls]);
  (manifest.roles as Fields[]).forEach((role, index) => {
    at(`roles.${index}`, () => checkFields(role, ["name", "provisioning", "dna"]));
    at(`roles.${index}.dna`, () =>
      checkFields(role.dna as Fields, ["path", "modifiers", "installed_hash", "clone_limit"]),
    );
  });
}

function readProvisioning(value: unknown): RoleDef["provisioning"] {
  const { strategy, deferred } = readFields(value ?? { strategy: "create", deferred: false }, "a strategy");
  return {
    strategy: readChoice(strategy, ["create", "clone_only", "use_existing"]),
    deferred: strategy === "create" && at("deferred", () => readBoolean(deferred)),
  };
}

function readModifiers({ packed }: Archive, index: number, value: unknown): Partial<DnaModifiers> {
  const { network_seed: networkSeed, properties = null } = readFields(value ?? {}, "modifiers");
  const path = ["manifest", "roles", index, "dna", "modifiers", "properties"];
  return {
    networkSeed: readOptional(networkSeed, readText) ?? undefined,
    properties: properties === null ? undefined : bytesAt(packed, path)!,
  };
}

function readInnerDna({ resources }: Archive, path: string, reading: Reading): DnaBundle {
  const bytes = resources.get(path);
  if (bytes === undefined) throw new BundleError(`it lacks ${path}, which its manifest names.`);
  try {
    return readDna(openArchive(bytes, reading), reading);
  } catch (error) {
    throw new BundleError(`in ${path}, ${(error as Error).message}`);
  }
}
