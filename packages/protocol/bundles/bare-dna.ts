import { headOf, MAX_UNPACKED_BYTES, openArchive, packBundle } from "./archive.js";

/** The name of the DNA, if the bytes are a `.dna`. Null for anything else, also for what cannot be read. */
export function bareDnaName(bytes: Uint8Array): string | null {
  try {
    // Most are apps, which their first bytes show without the cost of unpacking them.
    if (/\xa5roles|\xa9integrity/.exec(headOf(bytes))?.[0] === "\xa5roles") return null;
    const { manifest } = openArchive(bytes, { bytesLeft: MAX_UNPACKED_BYTES });
    return "integrity" in manifest && typeof manifest.name === "string" ? manifest.name : null;
  } catch {
    return null;
  }
}

/** A `.happ` whose one role is named after the DNA, which it holds under the name `file`. */
export function wrapDna(name: string, file: string, dna: Uint8Array): Uint8Array {
  const roles = [{ name, provisioning: { strategy: "create", deferred: false }, dna: { path: file } }];
  return packBundle({ manifest: { manifest_version: "0", name, roles }, resources: { [file]: dna } }, 0);
}
