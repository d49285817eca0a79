import { readFileSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { MAX_UNPACKED_BYTES } from "../protocol/index.js";
import { pathOf, inMebibytes } from "../platform/index.js";

/** Takes a path or a file URL. */
export function readUserFile(path: string, workingDirectory = "."): Uint8Array {
  const absolute = resolve(workingDirectory, pathOf(path));
  const stats = explained(absolute, () => statSync(absolute));
  // A device or a pipe might never end.
  if (!stats.isFile()) {
    const kind = stats.isDirectory() ? "a folder" : "not a plain file";
    throw new Error(`${absolute} is ${kind}. Give the path of a .happ, .webhapp or .dna file.`);
  }
  if (stats.size > MAX_UNPACKED_BYTES) {
    const [size, limit] = [stats.size, MAX_UNPACKED_BYTES].map(inMebibytes);
    throw new Error(`${absolute} is ${size}, and the limit on a bundle is ${limit}.`);
  }
  return explained(absolute, () => readFileSync(absolute));
}

function explained<Result>(path: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "ENOENT") throw new Error(`There is no file at ${path}. Check the path, or build the bundle.`);
    throw new Error(`Cannot read ${path}: ${message}`);
  }
}
