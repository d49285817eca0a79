import { fileURLToPath } from "node:url";
import vm from "node:vm";

/** Jest runs a test, and all that it loads, in a realm of its own with a module system of its own. */
export const IS_SANDBOXED = vm.runInThisContext("Object") !== Object;

/** In a sandbox, `import()` works only under `--experimental-vm-modules`. */
export function lacksImport(error: unknown): boolean {
  return String(Object(error).code).startsWith("ERR_VM_DYNAMIC_IMPORT_CALLBACK_MISSING");
}

/** Has Node itself load a module, past the sandbox. */
export function importOutside(specifier: string): Promise<unknown> {
  return vm.runInThisContext(`import(${JSON.stringify(specifier)})`, {
    filename: fileURLToPath(import.meta.url),
    importModuleDynamically: vm.constants.USE_MAIN_CONTEXT_DEFAULT_LOADER,
  });
}
