import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { importModule } from "../../library/index.js";
import type { Body } from "../run/run.js";

export function moduleUrl(module: string | URL): string {
  return module instanceof URL || module.startsWith("file:") ? String(module) : pathToFileURL(resolve(module)).href;
}

/** The module's default export, or the export that the URL's `#name` names. */
export async function loadBody(url: string): Promise<Body> {
  const [, file, name = "default"] = /^(.*?)(?:(?:#|%23)([\w$]+))?$/s.exec(url)!;
  const exports = await importModule(fileURLToPath(file));
  if (typeof exports[name] === "function") return exports[name] as Body;
  throw new TypeError(
    `${file} must export a scenario, \`async (scenario) => { … }\`, as "${name}". It exports: ${Object.keys(exports).join(", ") || "nothing"}.`,
  );
}
