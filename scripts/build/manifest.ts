import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));

const { exports, dependencies, peerDependencies } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

/** Any other package that the source imports is built in: Node loads one file far sooner than many small ones. */
export const installedPackages = Object.keys({ ...dependencies, ...peerDependencies });

/** The source of each export, by the name that it has in `dist`. */
export const entryPoints: Record<string, string> = {
  index: "packages/index.ts",
  ...Object.fromEntries(
    Object.keys(exports)
      .filter((path) => /^\.\/[\w-]+$/.test(path))
      .map((path) => [basename(path), sourceOf(basename(path))]),
  ),
};

/** A package whose index also serves other packages has a narrower face for users. */
function sourceOf(name: string): string {
  return `packages/${name}/${existsSync(join(root, "packages", name, "public.ts")) ? "public" : "index"}.ts`;
}
