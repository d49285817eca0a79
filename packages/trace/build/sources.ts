import { readFileSync } from "node:fs";
import { dirname, isAbsolute, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import type { CallSite } from "../events.js";
import type { Source } from "../format.js";
import { clipped } from "../wording.js";
import type { Secrets } from "./secrets.js";

const LINES_AROUND = 3;
const FRAME = /^\s+at (?:async )?(?:.*? \()?(.+?):(\d+):\d+\)?$/;
const OWN_FOLDER = dirname(dirname(dirname(fileURLToPath(import.meta.url)))) + sep;

/** Finds the test's own line in a stack, and keeps the lines around it. */
export class Sources {
  readonly list: Source[] = [];
  readonly #indexOf = new Map<string, number>();
  readonly #linesOf = new Map<string, string[]>();

  constructor(private readonly secrets: Secrets) {}

  find(site: CallSite | undefined): number | undefined {
    for (const frame of site?.stack?.split("\n") ?? []) {
      const [, place, line] = FRAME.exec(frame) ?? [];
      const path = place?.startsWith("file://") ? fileURLToPath(place) : place;
      if (path && isUsers(path)) return this.#indexOf.get(`${path}:${line}`) ?? this.#add(path, Number(line));
    }
    return undefined;
  }

  #add(path: string, line: number): number {
    const lines = this.#linesOf.get(path) ?? readLines(path);
    this.#linesOf.set(path, lines);
    const firstLine = Math.max(1, line - LINES_AROUND);
    const excerpt = lines
      .slice(firstLine - 1, line + LINES_AROUND)
      .map((text) => clipped(this.secrets.scrub(text), 200));
    this.#indexOf.set(`${path}:${line}`, this.list.length);
    return this.list.push({ file: relative(".", path).split(sep).join("/"), line, excerpt, firstLine }) - 1;
  }
}

function isUsers(path: string): boolean {
  if (!isAbsolute(path) || path.includes("node_modules")) return false;
  return !path.startsWith(OWN_FOLDER) || path.endsWith(".test.ts");
}

function readLines(path: string): string[] {
  try {
    return readFileSync(path, "utf8").split(/\r?\n/);
  } catch {
    // The place is worth showing without its text.
    return [];
  }
}
