import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import type { Library } from "../../conductor/index.js";
import { type Script, registered } from "../../hdk/index.js";
import type { ZomeCode } from "../../protocol/index.js";
import { addWasm, hasWasm, keepWasm, loadZome } from "../../library/index.js";
import { type Channel, guardAgainstScripts } from "../../backends/index.js";
import { NO_SCRIPTS, type HostedHubService } from "../services.js";
import { codePath } from "./code-store.js";

/** Every path is read by the test's process. Code comes to the host's folder once, for all its conductors. */
export function hostLibrary(hub: Channel<HostedHubService>, folder: string, isConfined: boolean): Library {
  async function fetchWasm({ hash }: ZomeCode): Promise<void> {
    const digest = await hub.call("placeWasm", hash);
    if (!hasWasm(hash)) keepWasm(hash, readFileSync(codePath(folder, digest)));
  }

  async function fetchScript(script: Script): Promise<void> {
    if (isConfined) throw new Error(NO_SCRIPTS);
    guardAgainstScripts();
    await import(pathToFileURL(codePath(folder, await hub.call("placeScript", script))).href);
    if (registered(script)) return;
    throw new Error(`Importing ${script.module} does not define the zome ${script.name}. Define it at the top level.`);
  }

  return {
    readApp: (source) => hub.call("readApp", source),
    readFile: (path) => hub.call("readCoordinators", path),
    addWasm(wasm) {
      const hash = addWasm(wasm);
      hub.notify("keepWasm", hash, wasm);
      return hash;
    },
    load(code, line, limits) {
      const script = code.script as Script | undefined;
      const load = (): ReturnType<Library["load"]> => loadZome(code, line, limits, { isCached: false });
      if (script ? registered(script) : hasWasm(code.hash)) return load();
      return (script ? fetchScript(script) : fetchWasm(code)).then(load);
    },
  };
}
