import { mkdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { putInCache } from "../../library/index.js";
import { digestOf } from "../digest.js";
import { uploadRefusal } from "../services.js";

const MAX_CACHED_FILES = 100;

/** The code that one scenario has put on a host. A file's name is the SHA-256 of its content, and never the client's choice. */
export class CodeStore {
  readonly #digests = new Set<string>();
  #totalBytes = 0;

  constructor(
    private readonly folder: string,
    private readonly maxBytes = Infinity,
  ) {}

  find(digest: string): boolean {
    const cached = readCached(checked(digest));
    if (cached) this.add(cached);
    return this.#digests.has(digest);
  }

  add(bytes: Uint8Array): void {
    const digest = digestOf(bytes);
    if (this.#digests.has(digest)) return;
    // Even a tiny file takes a block of the disk.
    const totalBytes = this.#totalBytes + Math.max(bytes.length, 4096);
    if (totalBytes > this.maxBytes) throw new Error(uploadRefusal(totalBytes, this.maxBytes));
    writeFileSync(codePath(this.folder, digest), bytes);
    this.#totalBytes = totalBytes;
    this.#digests.add(digest);
  }

  /** Copies the code to the host's cache, so that later scenarios need not send it. */
  keep(): void {
    for (const digest of this.#digests) keepInCache(readFileSync(codePath(this.folder, digest)));
  }
}

/** The ending lets Node import the file, if it is a TypeScript zome's. */
export function codePath(folder: string, digest: string): string {
  return join(folder, `${checked(digest)}.mjs`);
}

/** The cache only saves time, so a full or read-only disk is no error. */
export function keepInCache(bytes: Uint8Array): void {
  try {
    const folder = cacheFolder();
    const digest = digestOf(bytes);
    if (readCached(digest)) return utimesSync(join(folder, digest), new Date(), new Date());
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    putInCache({ path: folder, suffix: "", maxFiles: MAX_CACHED_FILES }, digest, [bytes]);
  } catch {
    // The next scenario sends it again.
  }
}

function readCached(digest: string): Buffer | undefined {
  try {
    const bytes = readFileSync(join(cacheFolder(), digest));
    return digestOf(bytes) === digest ? bytes : undefined;
  } catch {
    return undefined;
  }
}

/** The program in bootstrap.ts spells out the same path. */
function cacheFolder(): string {
  return join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "fermata-host");
}

function checked(digest: string): string {
  if (typeof digest === "string" && /^[0-9a-f]{64}$/.test(digest)) return digest;
  throw new Error("Code is named by its SHA-256, in hexadecimal.");
}
