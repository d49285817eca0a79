import { readFileSync, statSync } from "node:fs";
import { dirname, posix, relative, resolve, sep } from "node:path";
import type { SourceFile } from "../../ribosome/index.js";

export interface Source {
  /** Absolute if the file was found, and otherwise as the compiler knew it. */
  path: string;
  /** Short, for people. */
  name: string;
  /** Null if the file was not found. */
  text: string[] | null;
}

/** Looks where the compiler saw the file, and then, for a zome that was built elsewhere, from `root` and upwards. */
export function findSource({ folder, path }: SourceFile, root: string): Source {
  const candidates = [resolve(root, folder, path)];
  for (let base = resolve(root); ; base = dirname(base)) {
    candidates.push(resolve(base, folder, path), resolve(base, path));
    if (dirname(base) === base) break;
  }
  const found = candidates.find(isFile);
  if (!found) return { path: /^([A-Za-z]:)?\//.test(path) ? path : posix.join(folder, path), name: path, text: null };
  const name = resolve(path) === path ? relative(root, found).replaceAll(sep, "/") : path;
  return {
    path: found,
    name,
    text: readFileSync(found, "utf8")
      .replace(/\r?\n$/, "")
      .split(/\r?\n/),
  };
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** WASM knows its link types only by number. Gives their names if just one enum of that size declares them. */
export function linkTypeNames(sources: Source[], count: number): string[] | undefined {
  const declared = sources.flatMap(({ text }) => {
    const code = (text ?? []).join("\n").replace(/\/\/.*|\/\*[^]*?\*\//g, "");
    const bodies = [...code.matchAll(/#\[hdk_link_types\b[^{]*\{([^}]*)\}/g)].map(([, body]) => body);
    return bodies.map((body) =>
      body
        .replace(/#\[[^\]]*\]/g, "")
        .split(",")
        .flatMap((variant) => variant.trim() || []),
    );
  });
  // A variant with a number of its own may not be where its place says.
  const fitting = declared.filter((names) => names.length === count && names.every((name) => /^\w+$/.test(name)));
  return fitting.length === 1 ? fitting[0] : undefined;
}
