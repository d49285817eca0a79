import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { lacksImport } from "../platform/index.js";
import { enableTypeScript } from "./typescript-loader.js";

/** Imports a user's JavaScript or TypeScript file. */
export async function importModule(path: string): Promise<{ [name: string]: unknown }> {
  if (!existsSync(path)) throw new Error(`There is no file ${path}.`);
  await enableTypeScript();
  try {
    const exported = await import(pathToFileURL(path).href).catch((error) => {
      if (lacksImport(error)) return createRequire(path)(path);
      throw error;
    });
    // Outside a package of type "module", a .ts file becomes CommonJS and its exports land in `default`.
    return exported.default?.__esModule ? exported.default : exported;
  } catch (cause) {
    throw new Error(`Cannot load ${path}: ${cause instanceof Error ? cause.message : String(cause)}`, { cause });
  }
}
