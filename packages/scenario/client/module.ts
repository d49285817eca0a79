import { createRequire } from "node:module";
import type * as Client from "@holochain/client";
import { importOutside, lacksImport } from "../../platform/index.js";

export type ClientModule = typeof Client;

let installed: Promise<ClientModule> | undefined;

/** Loaded on first use, so that the workers start meanwhile. */
export function loadClient(given: object | undefined): Promise<ClientModule> {
  if (given) {
    if ("WsClient" in given) return Promise.resolve(given as ClientModule);
    return Promise.reject(
      new TypeError('The option `client` must be a whole module: import * as client from "@holochain/client".'),
    );
  }
  return (installed ??= importInstalled().catch((cause: Error) => {
    const fix = "Install version 0.20 for Holochain 0.6, or 0.21 for Holochain 0.7.";
    throw new Error(`Cannot load @holochain/client. ${fix}\n${cause.message}`, { cause });
  }));
}

/** A loader such as tsx compiles the client into a CommonJS copy, which `import()` would not find. */
function alreadyRequired(): ClientModule | undefined {
  try {
    const { cache, resolve } = createRequire(import.meta.url);
    const exports = cache[resolve("@holochain/client")]?.exports;
    return exports?.WsClient ? exports : undefined;
  } catch {
    return undefined;
  }
}

async function importInstalled(): Promise<ClientModule> {
  const required = alreadyRequired();
  if (required) return required;
  try {
    return await import("@holochain/client");
  } catch (error) {
    if (!lacksImport(error)) throw error;
  }
  try {
    // The client is an ES module. If jest is set to compile it, this is the copy that the tests see.
    return createRequire(import.meta.url)("@holochain/client") as ClientModule;
  } catch {
    return (await importOutside("@holochain/client")) as ClientModule;
  }
}
