import { gunzipSync, gzipSync } from "node:zlib";
import { type Fields, readBytes, readFields } from "../codec/reading.js";
import { endOfValue } from "../msgpack/layout.js";
import { pack } from "../msgpack/pack.js";
import { unpack } from "../msgpack/unpack.js";
import { gunzipFirst } from "./gzip.js";

/** For a bundle and the bundles within it, together. Large real apps come to about 30 MiB. */
export const MAX_UNPACKED_BYTES = 256 * 2 ** 20;

/** Enough of a packed file to hold the start of its manifest. */
const HEAD_BYTES = 2048;
/** Has zlib give what it can of input that is cut short. */
const SYNC_FLUSH = 2;

export class BundleError extends Error {
  override name = "BundleError";

  /** `path` leads to the place in the manifest that is at fault. */
  constructor(
    message: string,
    readonly path: readonly (string | number)[] = [],
  ) {
    super(message);
  }
}

/** A `.happ`, `.dna` or coordinator bundle, opened. */
export interface Archive {
  manifest: Fields;
  resources: Map<string, Uint8Array>;
  /** The msgpack of the whole. */
  packed: Uint8Array;
}

export interface Allowance {
  bytesLeft: number;
}

export function openArchive(bytes: Uint8Array, allowance: Allowance): Archive {
  const content = decompress(bytes, allowance);
  try {
    // Holochain reads one value, and passes over what follows.
    const packed = content.subarray(0, endOfValue(content, 0));
    return { ...readArchive(unpack(packed)), packed };
  } catch (error) {
    throw new BundleError(`it is gzipped, but holds no Holochain bundle (${(error as Error).message}). ${HOW_TO_PACK}`);
  }
}

/** The start of a bundle's msgpack, a character for each byte. It shows the bundle's kind without unpacking it all. */
export function headOf(bytes: Uint8Array): string {
  return gunzipSync(bytes.subarray(0, HEAD_BYTES), { finishFlush: SYNC_FLUSH }).toString("latin1");
}

export function readArchive(value: unknown): Omit<Archive, "packed"> {
  const { manifest, resources } = readFields(value, "{ manifest, resources }");
  return {
    manifest: readFields(manifest, "a manifest"),
    resources: new Map(Object.entries(readFields(resources, "resources")).map(([id, bytes]) => [id, readBytes(bytes)])),
  };
}

/** A bundle knows its files by their names alone. Like Holochain on Linux and macOS, this sees no folder in a backslash. */
export function resourceId(path: string): string {
  return path.split("/").findLast((part) => part !== "" && part !== ".") ?? path;
}

/** What `hc app pack` and `hc dna pack` write. */
export function packBundle(
  bundle: { manifest: unknown; resources: Record<string, Uint8Array> },
  level?: number,
): Uint8Array {
  const resources = new Map(Object.entries(bundle.resources).sort(([a], [b]) => (a < b ? -1 : 1)));
  return gzipSync(pack({ manifest: bundle.manifest, resources }), { level });
}

const HOW_TO_PACK = "Give the file that `hc app pack` or `hc dna pack` writes.";

function decompress(bytes: Uint8Array, allowance: Allowance): Uint8Array {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) throw new BundleError(explainNonGzip(bytes));
  try {
    const packed = gunzipFirst(bytes, Math.max(1, allowance.bytesLeft));
    allowance.bytesLeft -= packed.length;
    return packed;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "ERR_BUFFER_TOO_LARGE") {
      throw new BundleError(`it unpacks to more than the limit of ${MAX_UNPACKED_BYTES / 2 ** 20} MiB.`);
    }
    const fault = code === "Z_BUF_ERROR" ? `cut short after ${bytes.length} bytes` : `damaged (${message})`;
    throw new BundleError(`it is ${fault}. Pack or copy it again.`);
  }
}

function explainNonGzip(bytes: Uint8Array): string {
  const start = Buffer.from(bytes.subarray(0, 4096)).toString("latin1");
  if (bytes.length === 0) return `it is empty. ${HOW_TO_PACK}`;
  if (start.startsWith("\0asm")) return `it is a zome's WASM, not a bundle. ${HOW_TO_PACK}`;
  if (start.startsWith("version https://git-lfs")) return "it is a Git LFS pointer. Run `git lfs pull`.";
  if (/^\s*\{/.test(start)) {
    return "it is JSON, like the .dna.json of holochain-rust (Holochain 0.0.x), whose zomes Fermata cannot run. Build the app for Holochain 0.6 or 0.7.";
  }
  if (start.includes("manifest_version")) return `it is a manifest, not a packed bundle. ${HOW_TO_PACK}`;
  return `it is not a Holochain bundle: it does not start as a gzip file does. ${HOW_TO_PACK}`;
}
