import { type Fields, mismatch } from "../codec/reading.js";
import { type Allowance, type Archive, BundleError, openArchive } from "./archive.js";
import { foreignLineError, namedLine } from "./lines.js";

/** A reader's complaint, with the place in the manifest that it is about. */
class FieldError extends Error {
  constructor(
    readonly path: string,
    readonly complaint: string,
  ) {
    super(`its manifest is wrong at ${path}. ${complaint}.`);
  }
}

export function at<Value>(path: string, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    if (error instanceof FieldError) throw new FieldError(`${path}.${error.path}`, error.complaint);
    throw error instanceof TypeError ? new FieldError(path, error.message) : error;
  }
}

export function checkFields(fields: Fields, known: string[]): void {
  const unknown = Object.keys(fields).find((name) => !known.includes(name));
  if (unknown !== undefined) throw new FieldError(unknown, `Holochain knows no such field, only ${known.join(", ")}`);
}

/** Holochain 0.6 counted its manifests' versions afresh: "1" is older than "0". */
export function checkManifestVersion(archive: Archive, allowance: Allowance): void {
  const version = archive.manifest.manifest_version;
  if (version === "0") return;
  if (version === "1") throw foreignLineError(oldLineOf(archive, allowance, 1) ?? "0.5 or earlier");
  if (typeof version !== "string") throw new FieldError("manifest_version", mismatch('"0"', version).message);
  throw new BundleError(`its manifest has version ${JSON.stringify(version)}; Holochain 0.6 and 0.7 write "0".`);
}

function oldLineOf({ resources }: Archive, allowance: Allowance, levelsBelow: number): string | null {
  const [first] = resources.values();
  if (first === undefined) return null;
  if (first[0] === 0x1f && levelsBelow > 0) return oldLineOf(openArchive(first, allowance), allowance, levelsBelow - 1);
  const line = namedLine(Buffer.from(first.buffer, first.byteOffset, first.length));
  return line !== null && /^0\.[0-5]$/.test(line) ? line : null;
}
