import { appendFileSync, readdirSync, renameSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { uniqueHex } from "../platform/index.js";

/** A folder of files that are each named by a SHA-256 in hexadecimal, and the suffix. */
export interface CacheFolder {
  path: string;
  suffix: string;
  maxFiles: number;
  maxBytes?: number;
}

/** The file appears whole or not at all, and the oldest make room for it. Files of other names are never touched. */
export function putInCache(cache: CacheFolder, digest: string, parts: Uint8Array[]): void {
  // Named like an entry, so that one left by a killed process goes in its turn.
  const draft = join(cache.path, uniqueHex(32) + cache.suffix);
  try {
    for (const part of parts) appendFileSync(draft, part);
    renameSync(draft, join(cache.path, digest + cache.suffix));
  } finally {
    rmSync(draft, { force: true });
  }
  dropOldest(cache);
}

function dropOldest({ path, suffix, maxFiles, maxBytes = Infinity }: CacheFolder): void {
  const newestFirst = readdirSync(path)
    .filter((name) => /^[\da-f]{64}(.*)$/.exec(name)?.[1] === suffix)
    .map((name) => join(path, name))
    // Another process may be dropping them too.
    .map((file) => ({ file, mtimeMs: 0, size: 0, ...statSync(file, { throwIfNoEntry: false }) }))
    .sort((a, b) => b.mtimeMs - a.mtimeMs);
  let bytes = 0;
  for (const [index, { file, size }] of newestFirst.entries()) {
    bytes += size;
    if (index >= maxFiles || bytes > maxBytes) rmSync(file, { force: true });
  }
}
