import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";

let isLoaderOn = import.meta.url.endsWith(".ts");

/** Imports a user's JavaScript or TypeScript file. */
export async function importModule(path: string): Promise<{ [name: string]: unknown }> {
  if (!existsSync(path)) throw new Error(`There is no file ${path}.`);
  if (!isLoaderOn) {
    isLoaderOn = true;
    (await import("tsx/esm/api")).register();
    (await import("tsx/cjs/api")).register();
  }
  try {
    const exported = await import(pathToFileURL(path).href);
    // Outside a package of type "module", a .ts file becomes CommonJS and its exports land in `default`.
    return exported.default?.__esModule ? exported.default : exported;
  } catch (cause) {
    throw new Error(`Cannot load ${path}: ${cause instanceof Error ? cause.message : String(cause)}`, { cause });
  }
}
