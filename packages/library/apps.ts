import { createHash } from "node:crypto";
import type { AppSource } from "../conductor/index.js";
import { unpackScriptApp } from "../hdk/index.js";
import {
  pack,
  readAppBundle,
  unpack,
  type AppBundle,
  type AppDef,
  type Line,
  type WasmHash,
} from "../protocol/index.js";
import { buildId } from "../platform/index.js";
import { readCached, writeCached } from "./disk-cache.js";
import { appOfScripts } from "./script-apps.js";
import { readUserFile } from "./user-file.js";
import { offerWasm } from "./zomes.js";

interface Contents {
  app: AppDef;
  wasmHashes: WasmHash[];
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

  // A copy, since the caller may use its buffer again.
  const packed = source.type === "path" ? bytes : Buffer.from(bytes);
  const name = source.type === "path" ? source.value : undefined;
  let unpacked: AppBundle | undefined;
  const bundle = (): AppBundle => (unpacked ??= readAppBundle(packed, { line, name }));

  const { app, wasmHashes } = contentsOf(key, bundle);
  for (const hash of wasmHashes) offerWasm(hash, () => bundle().wasm.get(hash)!);
  apps.set(key, app);
  return app;
}

function contentsOf(key: string, bundle: () => AppBundle): Contents {
  const cached = readCached(key);
  if (cached) return unpack(cached) as Contents;
  const contents = { app: bundle().app, wasmHashes: [...bundle().wasm.keys()] };
  writeCached(key, pack(contents));
  return contents;
}
