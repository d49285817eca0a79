export { asApp, readApp } from "./apps.js";
export { putInCache } from "./cache-folder.js";
export { importModule } from "./import-module.js";
export { localLibrary } from "./library.js";
export { checkScriptsRun, markAsConductorProcess, refuseInConductorProcess } from "./script-modules.js";
export { shapesOf } from "./shapes.js";
export { readTracedCalls, withTracedCalls } from "./traced-shapes.js";
export { readUserFile } from "./user-file.js";
export { addWasm, hasWasm, keepWasm, loadWithoutWasm, loadZome, wasmOf } from "./zomes.js";
