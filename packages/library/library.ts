import type { Library } from "../conductor/index.js";
import type { Line } from "../protocol/index.js";
import type { Counting } from "../ribosome/index.js";
import { readApp } from "./apps.js";
import { readUserFile } from "./user-file.js";
import { addWasm, loadZome } from "./zomes.js";

/** The library of the test's process. It answers at once for WASM, and all it holds is shared between scenarios. */
export function localLibrary(line?: Line, counting?: Counting): Library {
  return {
    readApp: (source) => readApp(source, line),
    readFile: readUserFile,
    addWasm,
    load: (code, asLine, limits) => loadZome(code, asLine, limits, { counting }),
  };
}
