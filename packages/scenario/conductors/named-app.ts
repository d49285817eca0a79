import { extname } from "node:path";
import { importModule } from "../../library/index.js";
import type { AppWithOptions } from "./app-options.js";

/** The app in a bundle, or the one that a module exports. */
export async function appNamed(path: string): Promise<AppWithOptions> {
  return isModule(path) ? appIn(await importModule(path), path) : { appBundleSource: { type: "path", value: path } };
}

export function isModule(path: string): boolean {
  return /^\.[cm]?[jt]s$/.test(extname(path));
}

function appIn(exported: { [name: string]: unknown }, path: string): AppWithOptions {
  const isApp = (value: unknown): value is AppWithOptions => "appBundleSource" in Object(value);
  const apps = isApp(exported.default) ? [exported.default] : Object.values(exported).filter(isApp);
  if (apps.length === 1) return apps[0];
  throw new Error(
    `${path} exports ${apps.length} apps. Make its default export what you would give to addPlayerWithApp.`,
  );
}
