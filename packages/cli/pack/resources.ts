import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import type { ManifestNode } from "./manifest-node.js";

/** The files that go into a bundle, which knows them by their names without folders. */
export class Resources {
  readonly bytes = new Map<string, Uint8Array>();
  private readonly paths = new Map<string, string>();

  add(node: ManifestNode, bytes: Uint8Array): string {
    const path = pathOf(node);
    const id = basename(path);
    const other = this.paths.get(id) ?? path;
    if (other !== path)
      node.fail(`${path} and ${other} have the same name, and a bundle keeps no folders. Rename one.`);
    this.paths.set(id, path);
    this.bytes.set(id, bytes);
    return id;
  }
}

/** A manifest written on Windows may separate folders with backslashes. */
export function pathOf(node: ManifestNode): string {
  const written = resolve(dirname(node.file), node.text());
  return existsSync(written) ? written : resolve(dirname(node.file), node.text().replaceAll("\\", "/"));
}

export function readResource(node: ManifestNode, fix: string): Uint8Array {
  const path = pathOf(node);
  try {
    return readFileSync(path);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    return node.fail(code === "ENOENT" ? `There is no file at ${path}. ${fix}` : `Cannot read ${path}: ${message}`);
  }
}
