import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../build/manifest.js";

const NOT_SEARCHED = /^(\.|node_modules$|dist$|target$)/;
const CHANGES_ITS_PROCESS = /process\.env\.\w+ = |process\.(on|chdir)\(|^await /m;

/** The slowest come first, so that none is left to run alone at the end. */
const GROUPS = [
  /namespaces\.test\.ts$/,
  /^scenarios\/conformance\/processes/,
  /^scenarios\/races\//,
  /^scenarios\/audit\//,
  /^packages\/scenario\//,
  /^packages\/cli\//,
  /^scenarios\/conformance\//,
  /^scripts\//,
  /^packages\/explore\//,
  /^scenarios\//,
  /^packages\/(trace|hdk|legacy|stress)\//,
  /./,
];

export function testFiles(): string[] {
  return filesIn("").filter((file) => /\.test\.ts$|^scenarios\/[^/]+\.ts$/.test(file));
}

/** Loading the source takes longer than most files' tests, so files share a process unless they change it. */
export function groupsOf(files: string[]): string[][] {
  const isLoner = (file: string): boolean => CHANGES_ITS_PROCESS.test(readFileSync(join(root, file), "utf8"));
  return GROUPS.flatMap((group) => {
    const members = files.filter((file) => GROUPS.find((other) => other.test(file)) === group);
    return [members.filter((file) => !isLoner(file)), ...members.filter(isLoner).map((file) => [file])];
  }).filter((group) => group.length > 0);
}

function filesIn(folder: string): string[] {
  return readdirSync(join(root, folder), { withFileTypes: true })
    .filter(({ name }) => !NOT_SEARCHED.test(name))
    .flatMap((entry) => (entry.isDirectory() ? filesIn(`${folder}${entry.name}/`) : [folder + entry.name]))
    .sort();
}
