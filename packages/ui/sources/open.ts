import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { inspect } from "node:util";
import { readBundleFile } from "../../library/index.js";
import { pathOf } from "../../platform/index.js";
import { readAppBundle } from "../../protocol/index.js";
import { DevServer } from "./dev-server.js";
import { openFolder } from "./folder.js";
import type { UiSource } from "./source.js";
import { openZip } from "./zip.js";

const CHOICES = "Give the UI's built folder, its zip, a .webhapp, or a dev server's URL such as http://localhost:5173.";

/** Finds out what kind of UI was given, and rejects with the cause if it cannot be served. */
export async function openUiSource(given: string | URL): Promise<UiSource> {
  if (!(given instanceof URL) && (typeof given !== "string" || given === "")) {
    throw new TypeError(`${inspect(given)} is no UI. ${CHOICES}`);
  }
  if (/^https?:\/\//i.test(String(given))) return DevServer.at(String(given));
  const path = resolve(pathOf(given));
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new Error(`There is no UI at ${path}. ${CHOICES}`);
  if (stats.isDirectory()) return openFolder(path);
  if (/\.html?$/i.test(path)) throw new Error(`${path} is one page. Give its folder, ${dirname(path)}.`);

  const { bytes, webApp } = readBundleFile(path);
  if (webApp) return openZip(webApp.ui, path, `the UI's zip in ${path}`);
  if (bytes[0] === 0x50 && bytes[1] === 0x4b) return openZip(bytes, path, path);
  // This says why a bundle is unreadable.
  if (path.endsWith(".webhapp")) readAppBundle(bytes, { name: path });
  throw new Error(`${path} holds no UI. ${CHOICES}`);
}
