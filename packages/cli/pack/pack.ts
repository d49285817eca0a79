import { existsSync, mkdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, sep } from "node:path";
import { packDna } from "./dna.js";
import { packHapp } from "./happ.js";
import { ManifestFile } from "./manifest-file.js";
import { packWebApp } from "./web-app.js";

const MANIFESTS = ["happ.yaml", "dna.yaml", "workdir/happ.yaml", "workdir/dna.yaml", "web-happ.yaml"];
const PACKERS = {
  dna: (source: ManifestFile) => ({ bytes: packDna(source), parts: [] }),
  happ: packHapp,
  webhapp: packWebApp,
};

/**
 * Packs a manifest, or the one in a folder, and returns the files written: the bundles within it, then the bundle itself.
 * `output` is a file or a folder, which exists or ends in a slash. Nothing is written unless everything could be packed.
 */
export function packFolder(
  folderOrManifest: string,
  output?: string,
  warn: (message: string) => void = () => {},
): string[] {
  const file = findManifest(folderOrManifest);
  const root = new ManifestFile(file);
  const kind = kindOf(root);
  const { bytes, parts } = PACKERS[kind](root, warn);
  const folder = output ?? dirname(file);
  const target =
    isFolder(folder) || [sep, "/"].includes(folder.slice(-1)) ? join(folder, `${fileNameOf(root)}.${kind}`) : folder;
  const files = new Map([...parts, [target, bytes]]);
  for (const [path, content] of files) writeWhole(path, content);
  return [...files.keys()];
}

function kindOf({ file, content }: ManifestFile): keyof typeof PACKERS {
  const named = ({ "dna.yaml": "dna", "happ.yaml": "happ", "web-happ.yaml": "webhapp" } as const)[basename(file)];
  return named ?? ("roles" in Object(content) ? "happ" : "ui" in Object(content) ? "webhapp" : "dna");
}

function findManifest(given: string): string {
  if (!existsSync(given)) throw new Error(`There is no folder at ${given}.`);
  if (!isFolder(given)) return given;
  const found = MANIFESTS.map((name) => join(given, name)).find((path) => existsSync(path));
  if (found) return found;
  throw new Error(`There is no happ.yaml or dna.yaml in ${given}. Give the folder that has one.`);
}

function fileNameOf(root: ManifestFile): string {
  const { name } = root.content as { name: string };
  if (/^$|[/\\\0]/.test(name))
    root.fail(["name"], "This name cannot be a file's. Change it, or name the file with --output.");
  return name;
}

function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

/** A test that reads the bundle meanwhile sees the old one or the new one. */
function writeWhole(path: string, content: Uint8Array): void {
  const draft = `${path}.${process.pid}.tmp`;
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(draft, content);
    renameSync(draft, path);
  } catch (cause) {
    if (existsSync(draft)) rmSync(draft);
    throw new Error(`Cannot write ${path}: ${(cause as Error).message}`, { cause });
  }
}
