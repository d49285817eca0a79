import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { AppSource } from "../../conductor/environment.js";
import { pack, readAppBundle, unpack, type AppDef, type Line, type WasmHash } from "../../protocol/index.js";
import { buildId } from "../build-id.js";
import { readCached, writeCached } from "./disk-cache.js";
import { keepWasm } from "./zomes.js";

interface Unpacked {
  app: AppDef;
  wasm: [WasmHash, Uint8Array][];
}

const apps = new Map<string, AppDef>();

/** A bundle is unpacked and hashed once, and known by its content from then on, also to later processes. */
export function readApp(source: AppSource, line?: Line): AppDef {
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

export function readUserFile(path: string): Uint8Array {
  const absolute = path.startsWith("file:") ? fileURLToPath(path) : resolve(path);
  try {
    return readFileSync(absolute);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "ENOENT") throw new Error(`There is no file at ${absolute}. Check the path, or build the bundle.`);
    if (code === "EISDIR") throw new Error(`${absolute} is a folder. Give the path of a .happ or .dna file.`);
    throw new Error(`Cannot read ${absolute}: ${message}`);
  }
}

function unpackBundle(bytes: Uint8Array, source: AppSource, line: Line | undefined): Unpacked {
  const { app, wasm } = readAppBundle(bytes, { line, name: source.type === "path" ? source.value : undefined });
  return { app, wasm: [...wasm] };
}
