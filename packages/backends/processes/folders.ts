import { randomBytes } from "node:crypto";
import { existsSync, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";

const KEEP_MARK = "keep";
const FOLDER_NAME = /^fermata-(\d+)-[\da-f]{12}-\w{6}$/;
/** A process in another container can share the folder and not be seen, so being gone is not enough. */
const FORGOTTEN_AFTER_MS = 24 * 60 * 60 * 1000;

/** Every folder of this process starts so, which lets a worker that outlives it remove them all. */
export const FOLDER_PREFIX = resolve(tmpdir(), `fermata-${process.pid}-${randomBytes(6).toString("hex")}-`);

export function makeFolder(): string {
  try {
    return mkdtempSync(FOLDER_PREFIX);
  } catch (cause) {
    throw new Error(
      `Cannot make a conductor's folder in ${dirname(FOLDER_PREFIX)} (${(cause as NodeJS.ErrnoException).code}). ` +
        "Set TMPDIR to a folder that can be written to and has space.",
      { cause },
    );
  }
}

export function keepFolder(folder: string): void {
  if (existsSync(folder)) writeFileSync(join(folder, KEEP_MARK), "");
}

export function removeFolder(folder: string): void {
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
}

/** Those with the prefix, and those of earlier runs that were killed together with all their workers. */
export function removeAbandonedFolders(prefix: string): void {
  const parent = dirname(prefix);
  for (const name of readdirSync(parent)) {
    const folder = join(parent, name);
    try {
      const isAbandoned = name.startsWith(basename(prefix)) || isForgotten(folder);
      if (isAbandoned && !existsSync(join(folder, KEEP_MARK))) removeFolder(folder);
    } catch {
      // It is another user's, or another worker was quicker.
    }
  }
}

function isForgotten(folder: string): boolean {
  const pid = FOLDER_NAME.exec(basename(folder))?.[1];
  if (pid === undefined || exists(Number(pid))) return false;
  const paths = [folder, ...readdirSync(folder).map((name) => join(folder, name))];
  return paths.every((path) => Date.now() - statSync(path).mtimeMs > FORGOTTEN_AFTER_MS);
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "ESRCH";
  }
}
