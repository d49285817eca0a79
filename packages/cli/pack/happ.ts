import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { appManifest, checkRoles, codecFor, readDnaBundle, strictAppManifest } from "../../protocol/index.js";
import { object, type Path, text } from "../../schema/index.js";
import { packDna } from "./dna.js";
import { ManifestFile } from "./manifest-file.js";
import { Resources } from "./resources.js";

/** The bundle that a happ.yaml describes, and by their paths the DNA bundles that were packed for it. */
export function packHapp(
  source: ManifestFile,
  warn: (message: string) => void,
): { bytes: Uint8Array; dnas: Map<string, Uint8Array> } {
  const manifest = source.read(appManifest, checkRoles);
  const resources = new Resources(source);
  const dnas = new Map<string, Uint8Array>();

  /** A dna.yaml beside the bundle is packed afresh, if the bundle is named after it. */
  function dnaAt(place: Path, file: string): Uint8Array {
    const yaml = join(dirname(file), "dna.yaml");
    const beside = existsSync(yaml) ? new ManifestFile(yaml) : undefined;
    const made = beside && `${beside.read(object({ name: text })).name}.dna`;
    if (made === basename(file)) return dnas.set(file, dnas.get(file) ?? packDna(beside!)).get(file)!;
    const fix = made ? `The dna.yaml there makes ${made}.` : "Put a dna.yaml in that folder, or correct the path.";
    const bytes = resources.read(place, file, fix);
    try {
      readDnaBundle(bytes, { name: file });
    } catch (error) {
      source.fail(place, (error as Error).message);
    }
    return bytes;
  }

  for (const [index, { name, dna }] of manifest.roles.entries()) {
    if (name.includes("."))
      source.fail(["roles", index, "name"], "A role's name may not contain a dot, which marks a clone.");
    if (manifest.roles.findIndex((role) => role.name === name) < index)
      source.fail(["roles", index, "name"], `Two roles are named ${JSON.stringify(name)}.`);
    if (dna.path === null) continue;
    const [place, file] = [["roles", index, "dna", "path"], resources.locate(dna.path)];
    dna.path = resources.add(place, file, dnaAt(place, file));
  }

  // Many a happ.yaml still has fields of earlier releases. Holochain 0.6 passes over them all, and 0.7 over some.
  const strays = source.strays(manifest);
  const isStrict = (dna: Uint8Array): boolean => codecFor(readDnaBundle(dna).dna.line).hasStrictAppManifest;
  if (strays.length > 0 && [...resources.bytes.values()].some(isStrict)) source.read(strictAppManifest);
  for (const stray of strays) warn(`${stray} It is left out.`);
  // Left out when unset, since early 0.6 releases refuse these fields.
  const urls = { bootstrap_url: manifest.bootstrap_url ?? undefined, relay_url: manifest.relay_url ?? undefined };
  return { bytes: resources.packWith({ ...manifest, ...urls }), dnas };
}
