import { createHash } from "node:crypto";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** Defined by the build, and so absent when Fermata runs from its source. */
declare const FERMATA_BUILD_ID: string | undefined;

export const IS_BUILT = typeof FERMATA_BUILD_ID === "string";

let id = typeof FERMATA_BUILD_ID === "string" ? FERMATA_BUILD_ID : undefined;

/** Changes whenever Fermata's code does, so that nothing made by other code is reused. */
export function buildId(): string {
  return (id ??= fingerprintOfSource());
}

function fingerprintOfSource(): string {
  const packages = fileURLToPath(new URL("..", import.meta.url));
  const sources = readdirSync(packages, { recursive: true, encoding: "utf8" }).filter((path) =>
    /(?<!\.test)\.(ts|css)$/.test(path),
  );
  const hash = createHash("sha256");
  for (const path of ["../package-lock.json", ...sources.sort()]) {
    const stats = statSync(join(packages, path), { throwIfNoEntry: false });
    hash.update(`${path} ${stats?.size} ${stats?.mtimeMs}\n`);
  }
  return hash.digest("hex").slice(0, 16);
}
