import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { LINES, readAppBundle, webAppManifest } from "../../protocol/index.js";
import { object, text } from "../../schema/index.js";
import { packHapp } from "./happ.js";
import { ManifestFile } from "./manifest-file.js";
import { Resources } from "./resources.js";

/** The bundle that a web-happ.yaml describes, and by their paths the bundles that were packed for it. */
export function packWebApp(
  source: ManifestFile,
  warn: (message: string) => void,
): { bytes: Uint8Array; parts: Map<string, Uint8Array> } {
  const manifest = source.read(webAppManifest);
  const resources = new Resources(source);
  const parts = new Map<string, Uint8Array>();

  /** As with an app's DNAs, a happ.yaml beside the bundle is packed afresh if the bundle is named after it. */
  function happAt(file: string): Uint8Array {
    const yaml = join(dirname(file), "happ.yaml");
    try {
      const beside = existsSync(yaml) ? new ManifestFile(yaml) : undefined;
      if (beside && `${beside.read(object({ name: text })).name}.happ` === basename(file)) {
        const app = packHapp(beside, warn);
        for (const [path, bytes] of [...app.parts, [file, app.bytes] as const]) parts.set(path, bytes);
        return app.bytes;
      }
    } catch (error) {
      if (!existsSync(file)) throw error;
      warn(`${file} is taken as it is, since it cannot be packed afresh. ${(error as Error).message}`);
    }
    const bytes = resources.read(["happ", "path"], file, "Pack the app first, or correct the path.");
    try {
      // Packing does not run the zomes, so they may be for any line.
      readAppBundle(bytes, { name: file, line: LINES[0] });
    } catch (error) {
      source.fail(["happ", "path"], (error as Error).message);
    }
    return bytes;
  }

  const [zipFile, happFile] = [manifest.ui.path, manifest.happ.path].map((path) => resources.locate(path));
  const zip = resources.read(["ui", "path"], zipFile, "Build the UI and zip it, with index.html at the top.");
  if (zip[0] !== 0x50 || zip[1] !== 0x4b) source.fail(["ui", "path"], `${zipFile} is not a zip file.`);
  for (const stray of source.strays(manifest)) warn(`${stray} It is left out.`);
  const ui = { path: resources.add(["ui", "path"], zipFile, zip) };
  const happ = { path: resources.add(["happ", "path"], happFile, happAt(happFile)) };
  return { bytes: resources.packWith({ ...manifest, ui, happ }), parts };
}
