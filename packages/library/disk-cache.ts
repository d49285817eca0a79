import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { putInCache } from "./cache-folder.js";

const CHECKSUM_BYTES = 32;
const LIMITS = { maxFiles: 200, maxBytes: 256 * 2 ** 20 };
const ENTRY_SUFFIX = ".fermata";

/** Gives undefined for an entry that is missing or damaged; writing it again heals it. */
export function readCached(key: string): Uint8Array | undefined {
  try {
    const file = readFileSync(join(folder("as it is"), key + ENTRY_SUFFIX));
    const content = file.subarray(CHECKSUM_BYTES);
    return checksum(key, content).equals(file.subarray(0, CHECKSUM_BYTES)) ? content : undefined;
  } catch {
    return undefined;
  }
}

/** `key` is a SHA-256. The cache only saves time, so a full or read-only disk is no error. */
export function writeCached(key: string, content: Uint8Array): void {
  try {
    putInCache({ path: folder("made if missing"), suffix: ENTRY_SUFFIX, ...LIMITS }, key, [
      checksum(key, content),
      content,
    ]);
  } catch {
    // The next process unpacks it again.
  }
}

/** The path of a file with this content, for whatever takes only a path. It lasts until later ones need the room. */
export function fileInCache(content: Uint8Array, suffix: string): string {
  const [path, digest] = [folder("made if missing"), createHash("sha256").update(content).digest("hex")];
  putInCache({ path, suffix, ...LIMITS }, digest, [content]);
  return resolve(path, digest + suffix);
}

function folder(how: "as it is" | "made if missing"): string {
  const user = process.getuid?.();
  const path = process.env.FERMATA_CACHE || join(tmpdir(), `fermata-cache-${user ?? "user"}`);
  if (how === "made if missing") mkdirSync(path, { recursive: true, mode: 0o700 });
  // Whoever owns the folder decides which WASM runs.
  if (user !== undefined && statSync(path).uid !== user) throw new Error(`${path} belongs to another user.`);
  return path;
}

function checksum(key: string, content: Uint8Array): Buffer {
  return createHash("sha256").update(key).update(content).digest();
}
