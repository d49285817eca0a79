import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

/** A place where the built package loads a module later than at its start. */
export interface LazyLoad {
  /** The source file that it came from. */
  source: string;
  /** Its line in the built file. */
  code: string;
  isReached: boolean;
}

interface Range {
  startOffset: number;
  endOffset: number;
  count: number;
}

interface ScriptCoverage {
  url: string;
  functions: { ranges: Range[] }[];
}

/** `import()`, a `require` made for the occasion, and what esbuild turns an `import()` into within one file. */
const LAZY_LOAD = /\bimport\(|createRequire\d*\b|Promise\.resolve\(\)\.then\(\(\) => (\(init_|__toESM)/g;
/** esbuild heads each source's code with its path. */
const SOURCE_HEADING = /^\/\/ (packages\/\S+|node_modules\/\S+)$/gm;

/** Finds every lazy load of our own code in these built files, and whether a process run with NODE_V8_COVERAGE got there. */
export function lazyLoadsIn(files: string[], coverageFolder: string): LazyLoad[] {
  const scripts = readdirSync(coverageFolder).flatMap(
    (name) => JSON.parse(readFileSync(join(coverageFolder, name), "utf8")).result as ScriptCoverage[],
  );
  return files.flatMap((file) => {
    const text = readFileSync(file, "utf8");
    const headings = [...text.matchAll(SOURCE_HEADING)];
    const runs = scripts.filter(({ url }) => url === pathToFileURL(file).href);
    return [...text.matchAll(LAZY_LOAD)].flatMap(({ index }) => {
      const source = headings.findLast((heading) => heading.index < index)?.[1] ?? "";
      const code = text.slice(text.lastIndexOf("\n", index) + 1, text.indexOf("\n", index)).trim();
      if (!source.startsWith("packages/") || /^(import |\/?\*|\/\/)/.test(code)) return [];
      return { source, code, isReached: runs.some((run) => countAt(run, index) > 0) };
    });
  });
}

/** Ranges nest, and the innermost one says how often the code at an offset ran. */
function countAt({ functions }: ScriptCoverage, offset: number): number {
  const around = functions
    .flatMap(({ ranges }) => ranges)
    .filter(({ startOffset, endOffset }) => startOffset <= offset && offset < endOffset);
  const size = ({ startOffset, endOffset }: Range): number => endOffset - startOffset;
  return around.sort((one, other) => size(one) - size(other))[0]?.count ?? 0;
}
