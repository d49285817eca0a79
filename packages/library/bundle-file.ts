import { createHash } from "node:crypto";
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { pathOf } from "../platform/index.js";
import { bareDnaName, readWebApp, type WebApp } from "../protocol/index.js";
import { realTimeUs } from "../trace/index.js";
import { readUserFile } from "./user-file.js";

/** A file system's clock is coarse, so a file that is newer than this could change again and keep its times. */
const SETTLED_AFTER_MS = 3000;

/** A bundle's bytes, with what every install asks about them. */
export class BundleBytes {
  #digest?: string;
  #dnaName?: string | null;
  #webApp?: WebApp | null;

  constructor(
    readonly bytes: Uint8Array,
    readonly path?: string,
  ) {}

  get digest(): string {
    return (this.#digest ??= createHash("sha256").update(this.bytes).digest("hex"));
  }

  /** Null if it is not a DNA by itself. */
  get dnaName(): string | null {
    if (this.#dnaName === undefined) this.#dnaName = bareDnaName(this.bytes);
    return this.#dnaName;
  }

  /** Null if it is not a `.webhapp`. */
  get webApp(): WebApp | null {
    if (this.#webApp === undefined) this.#webApp = readWebApp(this.bytes, this.path);
    return this.#webApp;
  }
}

let latest: { stamp: string; bundle: BundleBytes } | undefined;

/** Every player of every scenario installs the same file, so the latest is kept for as long as it has not changed. */
export function readBundleFile(path: string): BundleBytes {
  const stamp = stampOf(resolve(pathOf(path)));
  if (latest && latest.stamp === stamp) return latest.bundle;
  const bundle = new BundleBytes(readUserFile(path), path);
  latest = stamp === undefined ? undefined : { stamp, bundle };
  return bundle;
}

/** Undefined if the file's times cannot be relied on, or cannot be read. Reading it then says why. */
function stampOf(path: string): string | undefined {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    const isSettled = realTimeUs() / 1000 - Math.max(mtimeMs, ctimeMs) > SETTLED_AFTER_MS;
    return isSettled ? [path, ino, size, mtimeMs, ctimeMs].join() : undefined;
  } catch {
    return undefined;
  }
}
