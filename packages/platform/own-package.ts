import { existsSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export interface OwnPackage {
  name: string;
  version: string;
  folder: string;
}

export function ownPackage(): OwnPackage {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, "package.json")) && dirname(folder) !== folder) folder = dirname(folder);
  const { name, version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  return { name, version, folder };
}

/** What a file in `from` imports to get the package in `folder`. Under an alias, only a link in `node_modules` may tell. */
export function importNameOf(folder: string, from: string): string | undefined {
  const wanted = realpathSync(folder);
  for (let above = realpathSync(from); ; above = dirname(above)) {
    const modules = join(above, "node_modules");
    const found = packagesIn(modules).find((name) => {
      const installed = join(modules, name);
      return existsSync(installed) && realpathSync(installed) === wanted;
    });
    if (found || dirname(above) === above) return found;
  }
}

function packagesIn(modules: string): string[] {
  const namesIn = (folder: string): string[] => (existsSync(folder) ? readdirSync(folder) : []);
  return namesIn(modules).flatMap((name) =>
    name.startsWith("@") ? namesIn(join(modules, name)).map((inner) => `${name}/${inner}`) : name,
  );
}
