import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { inspect } from "node:util";
import type { AppSource } from "../../conductor/index.js";
import { pathOf } from "../../platform/index.js";
import type { AppWithOptions } from "./app-options.js";

/** The bundle in the shape that the Admin API takes, with its path made absolute. */
export function sourceOf(app: AppWithOptions): AppSource {
  const given: Record<string, unknown> = Object(app?.appBundleSource);
  const path = given.type === "path" ? given.value : given.path;
  if (path instanceof URL || typeof path === "string") return { type: "path", value: resolve(unescaped(pathOf(path))) };
  const bytes = given.type === "bytes" ? given.value : given.bytes;
  if (ArrayBuffer.isView(bytes))
    return { type: "bytes", value: new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength) };
  throw new TypeError(
    `An app is given as { appBundleSource: { type: "path", value: "my.happ" } }, or with type "bytes". ` +
      `Received: ${inspect(app, { depth: 2, maxArrayLength: 4, maxStringLength: 200, breakLength: Infinity })}`,
  );
}

/** Suites often pass a URL's `pathname`, in which spaces and accents are escaped. */
function unescaped(path: string): string {
  if (!path.includes("%") || existsSync(path)) return path;
  try {
    return existsSync(decodeURIComponent(path)) ? decodeURIComponent(path) : path;
  } catch {
    return path;
  }
}
