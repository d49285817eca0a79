import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../build/manifest.js";

/** A fenced block of code. */
export interface Block {
  /** What follows the opening fence: a language, and perhaps more words. */
  info: string;
  code: string;
  line: number;
}

const FENCED = /^( *)```([^\n]*)\n(.*?)^\1```$/gms;

/** The paths of all pages, from the root of the checkout. */
export function pagesOfManual(): string[] {
  const inDocs = readdirSync(join(root, "docs"), { recursive: true, encoding: "utf8" });
  const paths = inDocs.filter((path) => path.endsWith(".md")).map((path) => `docs/${path.replaceAll("\\", "/")}`);
  return ["README.md", "CONTRIBUTING.md", ...paths.sort()];
}

export function readPage(path: string): string {
  return readFileSync(join(root, path), "utf8").replaceAll("\r\n", "\n");
}

export function blocksOf(page: string): Block[] {
  return Array.from(page.matchAll(FENCED), ({ 1: indent, 2: info, 3: code, index }) => ({
    info,
    code: code.replace(new RegExp(`^${indent}`, "gm"), ""),
    line: page.slice(0, index).split("\n").length,
  }));
}

export function proseOf(page: string): string {
  return page.replace(FENCED, "");
}

export function linksOf(page: string): string[] {
  const text = proseOf(page).replace(/`[^`\n]*`/g, "code");
  return Array.from(text.matchAll(/\]\(([^)\s]+)\)/g), ([, target]) => target);
}

export function headingsOf(page: string): string[] {
  return Array.from(proseOf(page).matchAll(/^#+ (.+)$/gm), ([, heading]) => heading);
}

/** As GitHub makes them from a page's headings. */
export function anchorsOf(headings: string[]): string[] {
  const counts = new Map<string, number>();
  return headings.map((heading) => {
    const anchor = heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-");
    const earlier = counts.get(anchor) ?? 0;
    counts.set(anchor, earlier + 1);
    return earlier > 0 ? `${anchor}-${earlier}` : anchor;
  });
}
