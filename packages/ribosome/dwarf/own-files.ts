import { joined } from "./line-program.js";

/** A source file as the compiler saw it: `path` is absolute, or relative to the `folder` that it ran in. */
export interface SourceFile {
  folder: string;
  path: string;
}

const NOT_THE_AUTHORS = [
  // Rust's library, as rustup and as a distribution place it.
  /(^|\/)(rustc[-/][^/]+|rust\/deps|rustlib\/src)\//,
  /(^|\/)library\/(core|alloc|std|panic_abort)\/src\//,
  // Cargo's downloads, also when they are vendored or their paths are remapped.
  /(^|\/)(registry\/src|git\/checkouts|vendor)\//,
  /(^|\/)[\w-]+-\d+\.\d+\.\d+[\w.+-]*\/(src\/|lib\.rs$)/,
  // What build scripts write.
  /\/build\/[\w-]+-[\da-f]{16}\/out\//,
];

/** DWARF does not say which crates are the workspace's own, but the others' paths give them away. */
export function isOwnFile({ folder, path }: SourceFile): boolean {
  const whole = joined(folder, path);
  return whole.endsWith(".rs") && !NOT_THE_AUTHORS.some((pattern) => pattern.test(whole));
}
