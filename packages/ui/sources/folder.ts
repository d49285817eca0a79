import { readFile, realpath, stat } from "node:fs/promises";
import { isAbsolute, join, relative, sep } from "node:path";
import { answerFromFiles, INDEX, OutsideError } from "./files.js";
import type { UiSource } from "./source.js";

/** A module that only a bundler can make runnable. */
const UNBUILT_SCRIPT = /<script\b(?=[^>]*\btype=["']?module)[^>]*\bsrc=["']?([^"'\s>]+\.(?:tsx?|jsx))["'\s>]/i;

/** Each request reads the folder as it is then, so a new build needs no restart. */
export async function openFolder(folder: string): Promise<UiSource> {
  const index = await readInside(folder, INDEX).catch((error: Error) => {
    throw new Error(`Cannot read ${join(folder, INDEX)}. ${error.message}`);
  });
  if (!index) throw new Error(`There is no ${INDEX} in ${folder}. Build the UI, and give the folder that has one.`);
  const unbuilt = UNBUILT_SCRIPT.exec(index.toString().replace(/<!--[^]*?-->/g, ""))?.[1];
  if (unbuilt) {
    throw new Error(
      `${folder} holds the UI's source: its ${INDEX} loads ${unbuilt}, which a browser cannot run. ` +
        "Give the built folder, or the dev server's URL.",
    );
  }
  return {
    startPath: "/",
    builtFile: join(folder, INDEX),
    answer: (request) => answerFromFiles(request, (path) => readInside(folder, path)),
  };
}

/** A symbolic link is followed only if it stays within the folder. */
async function readInside(folder: string, path: string): Promise<Buffer | null> {
  try {
    const [root, file] = await Promise.all([realpath(folder), realpath(join(folder, path))]);
    const way = relative(root, file);
    if (way.split(sep)[0] === ".." || isAbsolute(way)) throw new OutsideError();
    return (await stat(file)).isFile() ? await readFile(file) : null;
  } catch (error) {
    if (["ENOENT", "ENOTDIR", "ENAMETOOLONG"].includes((error as NodeJS.ErrnoException).code ?? "")) return null;
    throw error;
  }
}
