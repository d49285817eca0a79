import { BundleError, headOf, MAX_UNPACKED_BYTES, openArchive, resourceId, type Archive } from "./archive.js";
import { webAppManifest } from "./manifests.js";
import { checkManifestVersion, readManifest } from "./read-manifest.js";

/** The two files in a `.webhapp`. */
export interface WebApp {
  happ: Uint8Array;
  /** The UI's files, zipped. */
  ui: Uint8Array;
}

/** Null for anything but a `.webhapp`, also for what cannot be unpacked. Throws BundleError for one that is incomplete. */
export function readWebApp(bytes: Uint8Array, name = "the bundle"): WebApp | null {
  const allowance = { bytesLeft: MAX_UNPACKED_BYTES };
  let archive: Archive;
  try {
    const head = headOf(bytes);
    if (/\xa5roles|\xa9integrity/.test(head) && !/\xa2ui[\x80-\x8f]/.test(head)) return null;
    archive = openArchive(bytes, allowance);
  } catch {
    return null;
  }
  if (!isWebApp(archive)) return null;
  try {
    checkManifestVersion(archive, allowance);
    const { happ, ui } = readManifest(webAppManifest, archive.manifest);
    return { happ: resourceOf(archive, happ.path), ui: resourceOf(archive, ui.path) };
  } catch (error) {
    throw new BundleError(`Cannot read ${name}: ${(error as Error).message}`);
  }
}

/** Holochain 0.5 and earlier called the field `happ_manifest`. */
export function isWebApp({ manifest }: Archive): boolean {
  return !("roles" in manifest) && ("happ" in manifest || "happ_manifest" in manifest);
}

function resourceOf({ resources }: Archive, path: string): Uint8Array {
  const resource = resources.get(resourceId(path));
  if (resource) return resource;
  throw new BundleError(`it lacks ${resourceId(path)}, which its manifest names. Pack it again.`);
}
