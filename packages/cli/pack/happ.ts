import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { appManifest, checkRoles, codecFor, LINES, readDnaBundle, strictAppManifest } from "../../protocol/index.js";
import { object, type Path, text } from "../../schema/index.js";
import { packDna } from "./dna.js";
import { ManifestFile } from "./manifest-file.js";
import { Resources } from "./resources.js";

/** The bundle that a happ.yaml describes, and by their paths the DNA bundles that were packed for it. */
export function packHapp(
  source: ManifestFile,
  warn: (message: string) => void,
): { bytes: Uint8Array; parts: Map<string, Uint8Array> } {
  const manifest = source.read(appManifest, checkRoles);
  const resources = new Resources(source);
  const dnas = new Map<string, Uint8Array>();

  /** A dna.yaml beside the bundle is packed afresh, if the bundle is named after it. Failing that, the bundle is taken as it is. */
  function dnaAt(place: Path, file: string): Uint8Array {
    const yaml = join(dirname(file), "dna.yaml");
    let fix = "Put a dna.yaml in that folder, or correct the path.";
    try {
      const beside = existsSync(yaml) ? new ManifestFile(yaml) : undefined;
      const made = beside && `${beside.read(object({ name: text })).name}.dna`;
      if (made === basename(file)) return dnas.set(file, packDna(beside!)).get(file)!;
      if (made) fix = `The dna.yaml there makes ${made}.`;
    } catch (error) {
      if (!existsSync(file)) throw error;
      warn(`${file} is taken as it is, since it cannot be packed afresh. ${(error as Error).message}`);
    }
    const bytes = resources.read(place, file, fix);
    try {
      // Packing does not run the zomes, so they may be for any line.
      readDnaBundle(bytes, { name: file, line: LINES[0] });
    } catch (error) {
      source.fail(place, (error as Error).message);
    }
    return bytes;
  }

  for (const [index, { name, dna }] of manifest.roles.entries()) {
    if (name.includes("."))
      source.fail(["roles", index, "name"], "A role's name may not contain a dot, which marks a clone.");
    if (manifest.roles.findLastIndex((role) => role.name === name) > index) {
      warn(
        source.placed(
          ["roles", index, "name"],
          `A later role is also named ${JSON.stringify(name)}, and Holochain installs only that one.`,
        ),
      );
    }
    if (dna.path === null) continue;
    const [place, file] = [["roles", index, "dna", "path"], resources.locate(dna.path)];
    dna.path = resources.add(place, file, resources.bytes.get(file) ?? dnaAt(place, file));
  }

  // Many a happ.yaml still has fields of earlier releases. Holochain 0.6 passes over them all, and 0.7 over some.
  const strays = source.strays(manifest);
  if (strays.length > 0 && [...resources.bytes.values()].some(isForStrictLine)) source.read(strictAppManifest);
  for (const stray of strays) warn(`${stray} It is left out.`);
  // Left out when unset, since early 0.6 releases refuse these fields.
  const urls = { bootstrap_url: manifest.bootstrap_url ?? undefined, relay_url: manifest.relay_url ?? undefined };
  return { bytes: resources.packWith({ ...manifest, ...urls }), parts: dnas };
}

function isForStrictLine(dna: Uint8Array): boolean {
  try {
    return codecFor(readDnaBundle(dna).dna.line).hasStrictAppManifest;
  } catch {
    // A line that Fermata does not run is newer than those that it does.
    return true;
  }
}
