import { parse, type Schema } from "../../schema/index.js";
import { mismatch } from "../codec/reading.js";
import { type Allowance, type Archive, BundleError, openArchive } from "./archive.js";
import { foreignLineError, namedLine } from "./lines.js";

export function readManifest<Manifest>(schema: Schema<Manifest>, manifest: unknown): Manifest {
  return parse(schema, manifest, ({ path, value, complaint, expected, known }) => {
    const stray = known && `Holochain knows no such field, only ${known}`;
    const cause = expected ? mismatch(expected, value).message : (stray ?? `It ${complaint}`);
    return new BundleError(`its manifest is wrong at ${path.join(".")}. ${cause}.`);
  });
}

/** Holochain 0.6 counted its manifests' versions afresh: "1" is older than "0". */
export function checkManifestVersion(archive: Archive, allowance: Allowance): void {
  const version = archive.manifest.manifest_version;
  if (version === "0" || typeof version !== "string") return;
  if (version === "1") throw foreignLineError(oldLineOf(archive, allowance, 1) ?? "0.5 or earlier");
  throw new BundleError(`its manifest has version ${JSON.stringify(version)}; Holochain 0.6 and 0.7 write "0".`);
}

function oldLineOf({ resources }: Archive, allowance: Allowance, levelsBelow: number): string | null {
  const [first] = resources.values();
  if (first === undefined) return null;
  if (first[0] === 0x1f && levelsBelow > 0) return oldLineOf(openArchive(first, allowance), allowance, levelsBelow - 1);
  const line = namedLine(Buffer.from(first.buffer, first.byteOffset, first.length));
  return line !== null && /^0\.[0-5]$/.test(line) ? line : null;
}
