import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";

export function readUserFile(path: string): Uint8Array {
  const absolute = path.startsWith("file:") ? fileURLToPath(path) : resolve(path);
  try {
    return readFileSync(absolute);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "ENOENT") throw new Error(`There is no file at ${absolute}. Check the path, or build the bundle.`);
    if (code === "EISDIR") throw new Error(`${absolute} is a folder. Give the path of a .happ or .dna file.`);
    throw new Error(`Cannot read ${absolute}: ${message}`);
  }
}
