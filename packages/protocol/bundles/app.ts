import { codecFor } from "../codec/codec.js";
import type { AppBundle, AppDef, RoleDef } from "../model/apps.js";
import { bytesAt } from "../msgpack/layout.js";
import { pack } from "../msgpack/pack.js";
import { type Archive, BundleError, openArchive } from "./archive.js";
import { type DnaBundle, type Reading, readDna, withModifiers } from "./dna.js";
import { commonLine } from "./lines.js";
import { checkRoles } from "./manifest-rules.js";
import { appManifest, strictAppManifest } from "./manifests.js";
import { checkManifestVersion, readManifest } from "./read-manifest.js";

export function readApp(archive: Archive, reading: Reading): AppBundle {
  checkManifestVersion(archive, reading);
  const manifest = readManifest(appManifest, archive.manifest);
  checkRoles(manifest);
  const dnas = new Map<string, DnaBundle>();
  const roles = manifest.roles.map(({ name, provisioning, dna: { path, modifiers, ...source } }, index): RoleDef => {
    if (path === null) throw new BundleError(`role ${name} is use_existing, and in Fermata it needs dna.path.`);
    if (!dnas.has(path)) dnas.set(path, readInnerDna(archive, path, reading));
    const place = ["manifest", "roles", index, "dna", "modifiers", "properties"];
    const dna = withModifiers(dnas.get(path)!.dna, {
      networkSeed: modifiers.network_seed ?? undefined,
      properties: modifiers.properties === null ? undefined : bytesAt(archive.packed, place)!,
    });
    const { installed_hash: installedHash, clone_limit: cloneLimit } = source;
    return {
      name,
      provisioning: { strategy: "create", deferred: false, ...provisioning },
      dna,
      installedHash,
      cloneLimit,
    };
  });
  const line = reading.line ?? commonLine(roles.map(({ dna }) => dna.line));
  if (codecFor(line).hasStrictAppManifest) readManifest(strictAppManifest, archive.manifest);
  return {
    app: {
      name: manifest.name,
      line,
      allowDeferredMembraneProofs: manifest.allow_deferred_memproofs,
      // Of two roles with one name, Holochain keeps the last.
      roles: [...new Map(roles.map((role) => [role.name, { ...role, dna: { ...role.dna, line } }])).values()],
      manifest: pack(manifest),
    },
    wasm: new Map([...dnas.values()].flatMap(({ wasm }) => [...wasm])),
  };
}

/** An app whose one role is named after the DNA. */
export function appOfDna({ dna, wasm }: DnaBundle): AppBundle {
  const provisioning = { strategy: "create", deferred: false } as const;
  return {
    app: appOfRoles(dna.name, [{ name: dna.name, provisioning, dna, installedHash: null, cloneLimit: 0 }]),
    wasm,
  };
}

/** For an app that came without a manifest. It has at least one role, and all are of one line. */
export function appOfRoles(name: string, roles: RoleDef[]): AppDef {
  const manifest = readManifest(appManifest, {
    manifest_version: "0",
    name,
    roles: roles.map((role) => ({ ...role, dna: { path: `${role.dna.name}.dna`, clone_limit: role.cloneLimit } })),
  });
  return { name, line: roles[0].dna.line, allowDeferredMembraneProofs: false, roles, manifest: pack(manifest) };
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
