import { codecFor } from "../codec/codec.js";
import type { AppBundle, AppDef, RoleDef } from "../model/apps.js";
import { bytesAt } from "../msgpack/layout.js";
import { pack } from "../msgpack/pack.js";
import { type Archive, BundleError, openArchive, resourceId } from "./archive.js";
import { type DnaBundle, type Reading, readDna, withModifiers } from "./dna.js";
import { commonLine } from "./lines.js";
import { checkRoles } from "./manifest-rules.js";
import { appManifest, strictAppManifest } from "./manifests.js";
import { readProperties } from "./properties.js";
import { checkManifestVersion, readManifest } from "./read-manifest.js";

export function readApp(archive: Archive, reading: Reading): AppBundle {
  checkManifestVersion(archive, reading);
  const manifest = readManifest(appManifest, archive.manifest);
  checkRoles(manifest);
  const dnas = new Map<string, DnaBundle>();
  const roles = new Map<string, RoleDef>();
  for (const [index, { name, provisioning, dna: source }] of manifest.roles.entries()) {
    // Of two roles with one name, Holochain keeps the last.
    if (source.path === null) {
      roles.delete(name);
      continue;
    }
    const id = (source.path = resourceId(source.path));
    if (!dnas.has(id)) dnas.set(id, readInnerDna(archive, id, reading));
    const properties = bytesAt(archive.packed, ["manifest", "roles", index, "dna", "modifiers", "properties"]);
    const dna = withModifiers(dnas.get(id)!.dna, {
      networkSeed: source.modifiers.network_seed ?? undefined,
      properties: source.modifiers.properties === null ? undefined : readProperties(properties!),
    });
    roles.set(name, {
      name,
      provisioning: { strategy: "create", deferred: false, ...provisioning },
      dna,
      cloneLimit: source.clone_limit,
    });
  }
  const spare = [...archive.resources.keys()].find((id) => !dnas.has(id));
  if (spare !== undefined)
    throw new BundleError(`it holds ${spare}, which no role of its manifest names. Pack it again.`);
  const line = reading.line ?? commonLine([...dnas.values()].map(({ dna }) => dna.line));
  if (codecFor(line).hasStrictAppManifest) readManifest(strictAppManifest, archive.manifest);
  return {
    app: {
      name: manifest.name,
      line,
      allowDeferredMembraneProofs: manifest.allow_deferred_memproofs,
      roles: [...roles.values()].map((role) => ({ ...role, dna: { ...role.dna, line } })),
      manifest: pack(manifest),
    },
    wasm: new Map([...dnas.values()].flatMap(({ wasm }) => [...wasm])),
  };
}

/** An app whose one role is named after the DNA. */
export function appOfDna({ dna, wasm }: DnaBundle): AppBundle {
  const provisioning = { strategy: "create", deferred: false } as const;
  return {
    app: appOfRoles(dna.name, [{ name: dna.name, provisioning, dna, cloneLimit: 0 }]),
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
