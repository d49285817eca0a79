// Fails if files, or folders, import each other in a circle. Types count: `tsx scripts/structure.ts [package ...]`.
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import ts from "typescript";
import { root } from "./build/manifest.js";
import { circlesOf } from "./structure/circles.js";

/** These only pass on what the package's other files export, so they belong to no folder. */
const FACE = /^([^/]+\/)?(index|public)\.ts$/;

const chosen = process.argv.slice(2);
const files = readdirSync(join(root, "packages"), { recursive: true, encoding: "utf8" })
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => /(?<!\.test)\.ts$/.test(path) && (chosen.length === 0 || chosen.includes(path.split("/")[0])));

const byFile = new Map(files.map((file) => [file, new Set(importsOf(file))]));
const byFolder = new Map<string, Set<string>>();
const examples = new Map<string, string>();
for (const [file, imports] of byFile) {
  for (const imported of imports) {
    const [from, to] = [posix.dirname(file), posix.dirname(imported)];
    if (from === to || FACE.test(file)) continue;
    byFolder.set(from, (byFolder.get(from) ?? new Set<string>()).add(to));
    examples.set(`${from} ${to}`, `${file} imports ${imported}`);
  }
}

const problems = [
  ...circlesOf(byFile).map(({ path, size }) => `${size} files form a circle, such as:\n  ${path.join(" → ")}`),
  ...circlesOf(byFolder).map(({ path, size }) => {
    const steps = path.slice(1).map((to, index) => examples.get(`${path[index]} ${to}`));
    return `${size} folders form a circle, such as:\n  ${steps.join("\n  ")}`;
  }),
];
for (const problem of problems) console.error(problem);
if (problems.length > 0) {
  console.error("Let the lower part ask for the narrow thing that it needs, or move what both use below them.");
  process.exitCode = 1;
}

function importsOf(file: string): string[] {
  return ts
    .preProcessFile(readFileSync(join(root, "packages", file), "utf8"))
    .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
    .map(({ fileName }) => posix.join(posix.dirname(file), fileName).replace(/\.js$/, ".ts"));
}
