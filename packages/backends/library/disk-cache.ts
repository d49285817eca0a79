import { createHash, randomUUID } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const CHECKSUM_BYTES = 32;
const MAX_ENTRIES = 24;
const ENTRY_SUFFIX = ".fermata";

/** Gives undefined for an entry that is missing or damaged; writing it again heals it. */
export function readCached(key: string): Uint8Array | undefined {
  try {
    const file = readFileSync(join(folder(), key + ENTRY_SUFFIX));
    const content = file.subarray(CHECKSUM_BYTES);
    return checksum(key, content).equals(file.subarray(0, CHECKSUM_BYTES)) ? content : undefined;
  } catch {
    return undefined;
  }
}

/** The cache only saves time, so a full or read-only disk is no error. */
export function writeCached(key: string, content: Uint8Array): void {
  let draft: string | undefined;
  try {
    const path = folder();
    draft = join(path, `draft-${randomUUID()}${ENTRY_SUFFIX}`);
    writeFileSync(draft, checksum(key, content));
    writeFileSync(draft, content, { flag: "a" });
    renameSync(draft, join(path, key + ENTRY_SUFFIX));
    dropOldest(path);
  } catch {
    if (draft) rmSync(draft, { force: true });
  }
}

function folder(): string {
  const user = process.getuid?.();
  const path = process.env.FERMATA_CACHE || join(tmpdir(), `fermata-cache-${user ?? "user"}`);
  mkdirSync(path, { recursive: true, mode: 0o700 });
  // Whoever owns the folder decides which WASM runs.
  if (user !== undefined && statSync(path).uid !== user) throw new Error(`${path} belongs to another user.`);
  return path;
}

function checksum(key: string, content: Uint8Array): Buffer {
  return createHash("sha256").update(key).update(content).digest();
}

function dropOldest(path: string): void {
  const newestFirst = readdirSync(path)
    .filter((name) => name.endsWith(ENTRY_SUFFIX))
    .map((name) => ({ file: join(path, name), writtenMs: statSync(join(path, name)).mtimeMs }))
    .sort((a, b) => b.writtenMs - a.writtenMs);
  for (const { file } of newestFirst.slice(MAX_ENTRIES)) rmSync(file, { force: true });
}
