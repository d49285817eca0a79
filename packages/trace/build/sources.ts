import { readFileSync } from "node:fs";
import { isAbsolute, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import type { CallSite } from "../events.js";
import type { Source } from "../format.js";
import { clipped } from "../wording.js";
import type { Secrets } from "./secrets.js";

const LINES_AROUND = 3;
/** A path may hold " (" too, so only the last character tells whether a function's name comes first. */
const NAMED_FRAME = /^\s+at .*? \((.+):(\d+):\d+\)$/;
const BARE_FRAME = /^\s+at (?:async )?(.+):(\d+):\d+$/;
const OWN_FOLDER = fileURLToPath(new URL(import.meta.url.endsWith(".ts") ? "../.." : ".", import.meta.url));

/** Finds the test's own line in a stack, and keeps the lines around it. */
export class Sources {
  readonly list: Source[] = [];
  readonly #indexOf = new Map<string, number>();
  readonly #indexOfStack = new Map<string | undefined, number | undefined>();
  readonly #linesOf = new Map<string, string[]>();

  constructor(private readonly secrets: Secrets) {}

  find({ stack }: CallSite): number | undefined {
    if (!this.#indexOfStack.has(stack)) {
      const place = placeOf({ stack });
      this.#indexOfStack.set(stack, place && (this.#indexOf.get(`${place.path}:${place.line}`) ?? this.#add(place)));
    }
    return this.#indexOfStack.get(stack);
  }

  #add({ path, file, line }: Place): number {
    const lines = this.#linesOf.get(path) ?? readLines(path);
    this.#linesOf.set(path, lines);
    const firstLine = Math.max(1, line - LINES_AROUND);
    const excerpt = lines
      .slice(firstLine - 1, line + LINES_AROUND)
      .map((text) => clipped(this.secrets.scrub(text), 200));
    this.#indexOf.set(`${path}:${line}`, this.list.length);
    return this.list.push({ file, line, excerpt, firstLine }) - 1;
  }
}

export interface Place {
  path: string;
  /** From the working directory, and the same on every system. */
  file: string;
  line: number;
}

/** The test's line rather than its helper's: the innermost frame in the file that Fermata or the runner called. */
export function placeOf(site: CallSite | undefined): Place | undefined {
  const frames: { path: string; line: number }[] = [];
  for (const text of site?.stack?.split("\n") ?? []) {
    const [, where = "", line] = NAMED_FRAME.exec(text) ?? BARE_FRAME.exec(text) ?? [];
    const path = where.startsWith("file:///") ? fileURLToPath(where) : where;
    const isOwn = path.startsWith(OWN_FOLDER) && !path.endsWith(".test.ts");
    if (isOwn && frames.length > 0) break;
    if (!isOwn && isAbsolute(path) && !path.includes("node_modules")) frames.push({ path, line: Number(line) });
  }
  const frame = frames.find(({ path }) => path === frames.at(-1)?.path);
  return frame && { ...frame, file: relative(".", frame.path).split(sep).join("/") };
}

function readLines(path: string): string[] {
  try {
    return readFileSync(path, "utf8").split(/\r?\n/);
  } catch {
    // The place is worth showing without its text.
    return [];
  }
}
