import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Body } from "../run/run.js";

export function moduleUrl(module: string | URL): string {
  return module instanceof URL || module.startsWith("file:") ? String(module) : pathToFileURL(resolve(module)).href;
}

/** The module's default export, or the export that the URL's `#name` names. */
export async function loadBody(url: string): Promise<Body> {
  const [file, name = "default"] = url.split(/#|%23/);
  const exports = await importModule(file);
  const body = exports[name] ?? undefined;
  // A TypeScript file outside an ES package is loaded as CommonJS, whose exports all come under "default".
  const found = typeof body === "function" ? body : Reflect.get(Object(exports.default), name);
  if (typeof found === "function") return found as Body;
  throw new TypeError(`${file} must export a scenario, \`async (scenario) => { … }\`, as "${name}". It exports: ${Object.keys(exports).join(", ") || "nothing"}.`);
}
