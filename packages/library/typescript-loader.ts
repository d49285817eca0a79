import { IS_SANDBOXED } from "../platform/index.js";

// Our own source runs under a loader already, and a sandbox compiles TypeScript by its own settings.
let registering = import.meta.url.endsWith(".ts") || IS_SANDBOXED ? Promise.resolve() : undefined;

/** Resolves once this process can import TypeScript. */
export function enableTypeScript(): Promise<void> {
  return (registering ??= register());
}

/** The names are computed so that tsx stays out of the worker's bundle. */
async function register(): Promise<void> {
  for (const format of ["cjs", "esm"]) {
    const specifier = ["tsx", format, "api"].join("/");
    ((await import(specifier)) as { register(): unknown }).register();
  }
}
