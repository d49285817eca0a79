import { codecFor } from "../codec/codec.js";
import type { AppBundle, Line, ZomeDef } from "../model/apps.js";
import type { WasmHash } from "../model/hashes.js";
import { appOfDna, readApp } from "./app.js";
import { type Archive, BundleError, MAX_UNPACKED_BYTES, openArchive, readArchive } from "./archive.js";
import { type DnaBundle, type Reading, readDna } from "./dna.js";
import { coordinatorManifest } from "./manifests.js";
import { readManifest } from "./read-manifest.js";
import { isWebApp } from "./web-app.js";
import { readZomes } from "./zomes.js";

export interface BundleOptions {
  /** Overrides the line that the zomes' WASM names. */
  line?: Line;
  /** For messages: the file's path, say. */
  name?: string;
}

/** Reads a `.happ`, or a `.dna` as an app with one role. Throws BundleError. */
export function readAppBundle(bytes: Uint8Array, options: BundleOptions = {}): AppBundle {
  return reading(options, (state) => readAppOrDna(openArchive(bytes, state), state));
}

export function readDnaBundle(bytes: Uint8Array, options: BundleOptions = {}): DnaBundle {
  return reading(options, (state) => {
    const archive = openArchive(bytes, state);
    if ("roles" in archive.manifest) throw new BundleError("it is an app, where a DNA is needed.");
    return readDna(archive, state);
  });
}

/** Takes the packed file, or the `{ manifest, resources }` that a client sends. */
export function readCoordinatorBundle(
  bundle: unknown,
  options: BundleOptions = {},
): { zomes: ZomeDef[]; wasm: ReadonlyMap<WasmHash, Uint8Array> } {
  return reading(options, (state) => {
    const { manifest, resources } = ArrayBuffer.isView(bundle)
      ? openArchive(bundle as Uint8Array, state)
      : readArchive(bundle);
    return readZomes(readManifest(coordinatorManifest, manifest).zomes, resources);
  });
}

function readAppOrDna(archive: Archive, state: Reading): AppBundle {
  if (isWebApp(archive)) {
    throw new BundleError(
      "it is a .webhapp, and the Admin API installs only apps. Give the .happ that it was packed from, or give it to the scenario.",
    );
  }
  return "roles" in archive.manifest ? readApp(archive, state) : appOfDna(readDna(archive, state));
}

function reading<Bundle>({ line, name }: BundleOptions, read: (state: Reading) => Bundle): Bundle {
  if (line !== undefined) codecFor(line);
  try {
    return read({ line, bytesLeft: MAX_UNPACKED_BYTES });
  } catch (error) {
    throw new BundleError(`Cannot read ${name ?? "the bundle"}: ${(error as Error).message}`);
  }
}
