import type { Library } from "../../../conductor/index.js";
import { readUserFile, addWasm, hasWasm, keepWasm, loadWithoutWasm, loadZome } from "../../../library/index.js";
import type { Counting } from "../../../ribosome/index.js";
import type { Channel } from "../channel.js";
import type { HubService } from "../services.js";
import { guardAgainstScripts } from "./script-guard.js";

const fetching = new Map<string, Promise<void>>();
let wasAskedForWasm = false;

export function hasLoadedWasm(): boolean {
  return wasAskedForWasm;
}

/** Bundles are unpacked by the test's process alone. A worker asks it for a zome that the cache lacks. */
export function hubLibrary(hub: Channel<HubService>, workingDirectory: string, counting?: Counting): Library {
  return {
    readApp: (source) => hub.call("readApp", source),
    readFile: (path) => readUserFile(path, workingDirectory),
    addWasm(wasm) {
      const hash = addWasm(wasm);
      hub.notify("keepWasm", hash, wasm);
      return hash;
    },
    load(code, line, limits) {
      const { hash } = code;
      wasAskedForWasm ||= !code.script;
      // The guard clears up by running this program again: with an empty input, it removes the files and exits.
      if (code.script) guardAgainstScripts(process.argv.slice(1));
      if (code.script || hasWasm(hash)) return loadZome(code, line, limits, { counting });
      const loaded = loadWithoutWasm(hash, line, limits, counting);
      if (loaded) return loaded;
      const fetched =
        fetching.get(hash) ??
        hub
          .call("wasm", hash)
          .then((wasm) => keepWasm(hash, wasm))
          .finally(() => fetching.delete(hash));
      fetching.set(hash, fetched);
      return fetched.then(() => loadZome(code, line, limits, { counting }));
    },
  };
}
