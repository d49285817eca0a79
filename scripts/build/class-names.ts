import { readFileSync, writeFileSync } from "node:fs";

/** esbuild heads each source's code with its path. */
const BEFORE_EACH_SOURCE = /^(?=\/\/ (?:packages|node_modules)\/\S+$)/m;
const CLASS = /^ *(?:var )?([A-Z]\w*?)(\d*) = class( _\w+)?(?: extends [\w.]+)? \{$/gm;

/**
 * esbuild renames a class that mentions itself, or whose name is taken, and users would see `_Conductor` in stacks.
 * Its option `keepNames` would also name every closure each time that it is made, which slows a simulation.
 */
export function restoreClassNames(file: string): void {
  const sources = readFileSync(file, "utf8").split(BEFORE_EACH_SOURCE);
  writeFileSync(file, sources.map((code) => (code.startsWith("// packages/") ? named(code) : code)).join(""));
}

function named(code: string): string {
  return code.replace(CLASS, (head: string, name: string, number: string, alias?: string) =>
    number || alias ? `${head} static { Object.defineProperty(this, "name", { value: "${name}" }); }` : head,
  );
}
