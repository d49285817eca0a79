import { createHash } from "node:crypto";
import { basename } from "node:path";
import type { AppSource } from "../conductor/index.js";
import { defineApp, unpackScriptApp } from "../hdk/index.js";
import {
  pack,
  readAppBundle,
  wrapDna,
  unpack,
  type AppBundle,
  type AppDef,
  type Line,
  type WasmHash,
} from "../protocol/index.js";
import { buildId, MAX_REQUEST_BYTES } from "../platform/index.js";
import { BundleBytes, readBundleFile } from "./bundle-file.js";
import { fileInCache, readCached, writeCached } from "./disk-cache.js";
import { appOfScripts } from "./script-apps.js";
import { offerWasm } from "./zomes.js";

interface Contents {
  app: AppDef;
  wasmHashes: WasmHash[];
}

const apps = new Map<string, AppDef>();

/** Reads what a conductor is asked to install. Like Holochain, it takes no DNA by itself. */
export function readApp(source: AppSource, line?: Line): AppDef {
  const scripts = unpackScriptApp(source);
  if (scripts) return appOfScripts(scripts, (path, asLine) => readBundle(readBundleFile(path), path, asLine), line);
  const [bundle, path] = [bundleOf(source), source.type === "path" ? source.value : undefined];
  if (bundle.dnaName === null) return readBundle(bundle, path, line);
  throw new Error(
    `Cannot read ${path ?? "the bundle"}: it is a DNA, and the Admin API installs only apps. Pack it into a .happ, or give it to the scenario.`,
  );
}

/** A scenario takes more than the Admin API does: a `.dna` as an app with one role, and a `.webhapp` as the app in it. */
export function asApp(source: AppSource): AppSource {
  let bundle: BundleBytes;
  try {
    bundle = bundleOf(source);
  } catch {
    // The conductor reports a file that cannot be read, in Holochain's words.
    return source;
  }
  if (bundle.webApp) return sourceOfHapp(bundle.webApp.happ);
  const { bytes, dnaName: name } = bundle;
  if (name === null) return source;
  // One that would not fit in a request is named by its path, as a TypeScript app names it.
  if (source.type === "path" && !fitsInRequest(bytes))
    return defineApp({ name, roles: { [name]: source.value } }).appBundleSource;
  return { type: "bytes", value: wrapDna(name, source.type === "path" ? basename(source.value) : "app.dna", bytes) };
}

function sourceOfHapp(happ: Uint8Array): AppSource {
  return fitsInRequest(happ) ? { type: "bytes", value: happ } : { type: "path", value: fileInCache(happ, ".happ") };
}

function fitsInRequest(bytes: Uint8Array): boolean {
  return bytes.length <= 0.99 * MAX_REQUEST_BYTES;
}

function bundleOf(source: AppSource): BundleBytes {
  return source.type === "path" ? readBundleFile(source.value) : new BundleBytes(source.value);
}

/** A bundle is unpacked and hashed once, and known by its content from then on, also to later processes. */
function readBundle({ bytes, digest }: BundleBytes, name: string | undefined, line?: Line): AppDef {
  const key = createHash("sha256").update(`${buildId()} ${line} ${digest}`).digest("hex");
  const known = apps.get(key);
  if (known) return known;

  // A copy, since the caller may use its buffer again.
  const packed = name === undefined ? Buffer.from(bytes) : bytes;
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
