import { createHash } from "node:crypto";
import type { AppSource } from "../../conductor/environment.js";
import { unpackScriptApp } from "../../hdk/bundle.js";
import { pack, readAppBundle, unpack, type AppDef, type Line, type WasmHash } from "../../protocol/index.js";
import { buildId } from "../build-id.js";
import { readCached, writeCached } from "./disk-cache.js";
import { appOfScripts } from "./script-apps.js";
import { readUserFile } from "./user-file.js";
import { keepWasm } from "./zomes.js";

interface Unpacked {
  app: AppDef;
  wasm: [WasmHash, Uint8Array][];
}

const apps = new Map<string, AppDef>();

/** A bundle is unpacked and hashed once, and known by its content from then on, also to later processes. */
export function readApp(source: AppSource, line?: Line): AppDef {
  const scripts = unpackScriptApp(source);
  if (scripts) return appOfScripts(scripts, (path) => readApp({ type: "path", value: path }, line), line);
  const bytes = source.type === "path" ? readUserFile(source.value) : source.value;
  const key = createHash("sha256").update(`${buildId()} ${line} `).update(bytes).digest("hex");
  const known = apps.get(key);
  if (known) return known;

  const cached = readCached(key);
  const unpacked = cached ? (unpack(cached) as Unpacked) : unpackBundle(bytes, source, line);
  if (!cached) writeCached(key, pack(unpacked));
  for (const [hash, wasm] of unpacked.wasm) keepWasm(hash, wasm);
  apps.set(key, unpacked.app);
  return unpacked.app;
}

function unpackBundle(bytes: Uint8Array, source: AppSource, line: Line | undefined): Unpacked {
  const { app, wasm } = readAppBundle(bytes, { line, name: source.type === "path" ? source.value : undefined });
  return { app, wasm: [...wasm] };
}
