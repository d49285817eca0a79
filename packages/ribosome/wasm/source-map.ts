import type { NoLines, OwnLines } from "../dwarf/own-lines.js";
import { countBelow } from "../dwarf/sorted.js";

/** A place in the author's Rust, as a stack shows it. */
export interface SourceFrame {
  name: string;
  /** `path:line:column` */
  place: string;
}

/** What a rewritten module needs in order to explain a trap. It is JSON, so that it costs little until then. */
export type SourceMap = string;

interface Contents {
  paths: string[];
  names: string[];
  /** Each is a start and an end in the module, and then a name, a path, a line and a column for each frame. */
  stretches: number[][];
}

/** `moved` turns an offset in the original code section into one in the rewritten module. */
export function sourceMapOf({ files, stretches }: OwnLines, moved: (offset: number) => number): SourceMap {
  const names = new Map<string, number>();
  const indexOf = (name: string): number => names.get(name) ?? names.set(name, names.size).size - 1;
  const listed = stretches.map(({ start, end, places }) => [
    moved(start),
    moved(end),
    ...places.flatMap(({ copy, file, line, column }) => [indexOf(copy.name), file, line, column]),
  ]);
  const contents: Contents = { paths: files.map(({ path }) => path), names: [...names.keys()], stretches: listed };
  return JSON.stringify(contents);
}

/** Gives the frames at an offset in the module, innermost first. There are none in a dependency's code. */
export function locatorOf(map: SourceMap | NoLines): (offset: number) => SourceFrame[] {
  let contents: Contents | undefined;
  return (offset) => {
    if (typeof map !== "string") return [];
    const { paths, names, stretches } = (contents ??= JSON.parse(map) as Contents);
    const before = countBelow(offset + 1, stretches.length, (index) => stretches[index][0]);
    const [, end = 0, ...numbers] = stretches[before - 1] ?? [];
    const frames: SourceFrame[] = [];
    while (offset < end && numbers.length > 0) {
      const [name, path, line, column] = numbers.splice(0, 4);
      frames.push({ name: names[name], place: `${paths[path]}:${line}${column > 0 ? `:${column}` : ""}` });
    }
    return frames;
  };
}
