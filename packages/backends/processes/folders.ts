import { randomBytes } from "node:crypto";
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";

const KEEP_MARK = "keep";

/** Every folder of this process starts so, which lets a worker that outlives it remove them all. */
export const FOLDER_PREFIX = join(tmpdir(), `fermata-${randomBytes(6).toString("hex")}-`);

export function makeFolder(): string {
  return mkdtempSync(FOLDER_PREFIX);
}

export function keepFolder(folder: string): void {
  if (existsSync(folder)) writeFileSync(join(folder, KEEP_MARK), "");
}

export function removeFolder(folder: string): void {
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
}

export function removeAbandonedFolders(prefix: string): void {
  const parent = dirname(prefix);
  for (const name of readdirSync(parent)) {
    if (name.startsWith(basename(prefix)) && !existsSync(join(parent, name, KEEP_MARK)))
      removeFolder(join(parent, name));
  }
}
