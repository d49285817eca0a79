import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export interface OwnPackage {
  version: string;
  folder: string;
  /** What a test imports, which need not be the package's own name. */
  installedAs: string;
}

export function ownPackage(): OwnPackage {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, "package.json")) && dirname(folder) !== folder) folder = dirname(folder);
  const { name, version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const installedAs = /node_modules\/((?:@[^/]+\/)?[^/]+)$/.exec(folder.replaceAll("\\", "/"))?.[1];
  return { version, folder, installedAs: installedAs ?? name };
}
