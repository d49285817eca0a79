import { Command } from "commander";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync, type Dirent } from "node:fs";
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { pathOf } from "../../platform/index.js";
import { printable } from "../../trace/index.js";
import { inspectBundle } from "../inspect/inspect.js";
import { ownPackage } from "../usage/own-package.js";
import { firstScenario, type Runner } from "./first-scenario.js";

const SEARCH_DEPTH = 3;
const SKIPPED_FOLDERS = /^(\.|node_modules$|target$|dist$)/;

export function initCommand(): Command {
  return new Command("init")
    .description("write a first scenario for a bundle")
    .argument("[bundle]", "a .happ or .dna file (default: the one .happ in or below this folder)")
    .option("-o, --output <file>", "the file to write (default: tests/<app>.test.mjs, or .ts for Vitest)")
    .option("--force", "replace that file if it exists")
    .option("--json", "print the file and how to run it as JSON")
    .action(init);
}

function init(given: string | undefined, options: { output?: string; force?: boolean; json?: boolean }): void {
  const bundle = given ?? onlyBundle();
  const report = inspectBundle(bundle);
  const runner: Runner = usesVitest() ? "vitest" : "node";
  const stem = report.name.replace(/[^\w-]+/g, "-").replace(/^-|-$/g, "") || "app";
  const file = options.output ?? join("tests", `${stem}.test.${runner === "vitest" ? "ts" : "mjs"}`);
  if (existsSync(file) && !options.force) {
    throw new Error(`${file} exists already. Name another file with --output, or replace it with --force.`);
  }
  const bundleUrl = urlFrom(dirname(file), bundle);
  const isTyped = /\.[cm]?ts$/.test(file);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, firstScenario({ report, bundleUrl, runner, isTyped, packageName: ownPackage().installedAs }));
  const start = runner === "vitest" ? "npx vitest run" : isTyped ? "npx tsx --test" : "node --test";
  const command = `${start} ${/^[\w./\\-]+$/.test(file) ? file : JSON.stringify(file)}`;
  console.log(
    options.json
      ? JSON.stringify({ file, command })
      : `Wrote ${printable(file)}. Run it with:\n\n  ${printable(command)}`,
  );
}

function urlFrom(folder: string, bundle: string): string {
  const way = relative(folder, pathOf(bundle));
  // There is no relative way to another drive.
  return isAbsolute(way) ? pathToFileURL(way).href : way.split(sep).map(encodeURIComponent).join("/");
}

function onlyBundle(): string {
  const found = bundlesBelow(".", SEARCH_DEPTH);
  if (found.length === 1) return found[0];
  if (found.length === 0) {
    throw new Error("There is no .happ file in or below this folder. Name one, or build one with `fermata pack`.");
  }
  throw new Error(`There are several bundles here. Name one of: ${found.join(", ")}.`);
}

function bundlesBelow(folder: string, depth: number): string[] {
  return entriesOf(folder).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (!entry.isDirectory()) return entry.name.endsWith(".happ") ? [path] : [];
    return depth > 0 && !SKIPPED_FOLDERS.test(entry.name) ? bundlesBelow(path, depth - 1) : [];
  });
}

/** A folder of another user's, such as a container's volume, holds nothing for this one. */
function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

function usesVitest(): boolean {
  return existsSync("package.json") && /"vitest"\s*:/.test(readFileSync("package.json", "utf8"));
}
