import { type Dirent, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { AuditFinding } from "../model/report.js";

/** The audit may be started in a home folder, which must not be read through. */
const MAX_FOLDERS = 2000;
const SKIPPED = /^(\..*|node_modules|target)$/;
const DECLARATION = /^\s*(?:pub(?:\([\w ]+\))?\s+)?(fn|struct|enum)\s+(\w+)/;

export interface SourcePlace {
  path: string;
  line: number;
}

/** Where the Rust files below a folder declare each function and type. A bundle itself names no source. */
export class RustSources {
  readonly #places = new Map<string, SourcePlace[]>();

  constructor(root: string) {
    const folders = [root];
    for (let next = 0; next < Math.min(folders.length, MAX_FOLDERS); next++) {
      for (const entry of entriesOf(folders[next])) {
        const path = join(folders[next], entry.name);
        if (entry.isDirectory() && !SKIPPED.test(entry.name)) folders.push(path);
        if (entry.isFile() && entry.name.endsWith(".rs")) this.#read(path);
      }
    }
  }

  /** A fault of validation belongs to its entry type, and any other to its function. */
  placeOf({ kind, zome, functions, entryType }: AuditFinding): SourcePlace | undefined {
    const ofType = entryType === null ? [] : [typeKey(entryType)];
    const ofFunctions = functions.map((name) => `fn ${name}`);
    const isOfValidation = kind === "forgery" || kind === "unvalidated";
    const keys = isOfValidation ? [...ofType, ...ofFunctions] : [...ofFunctions, ...ofType];
    const places = keys.map((key) => this.#places.get(key)).find(Boolean);
    // The scaffolding puts the zome posts_integrity in integrity/posts.
    const isInZome = ({ path }: SourcePlace): boolean => zome.split(/[_-]/).every((word) => path.includes(word));
    return places?.find(isInZome) ?? places?.[0];
  }

  #read(path: string): void {
    for (const [index, text] of linesOf(path).entries()) {
      const [, keyword, name] = DECLARATION.exec(text) ?? [];
      if (!name) continue;
      const key = keyword === "fn" ? `fn ${name}` : typeKey(name);
      const place = { path, line: index + 1 };
      if (!this.#places.get(key)?.push(place)) this.#places.set(key, [place]);
    }
  }
}

/** A bundle calls the struct BlogPost blog_post. */
function typeKey(name: string): string {
  return `type ${name.replaceAll("_", "").toLowerCase()}`;
}

/** By name, so that every machine picks the same file. What cannot be read holds no source. */
function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch {
    return [];
  }
}

function linesOf(path: string): string[] {
  try {
    return readFileSync(path, "utf8").split("\n");
  } catch {
    return [];
  }
}
