import { createRequire } from "node:module";
import { importOutside, lacksImport } from "../../platform/index.js";
import { takeOver, type ClientModule } from "./internals.js";
import { connectToSimulatedPorts } from "./own-sockets.js";

let installed: Promise<ClientModule> | undefined;

const prepared = new WeakSet<object>();

/** Loaded on first use, so that the workers start meanwhile. */
export async function loadClient(given: object | undefined): Promise<ClientModule> {
  if (given && !("WsClient" in given))
    throw new TypeError('The option `client` must be a whole module: import * as client from "@holochain/client".');
  const client = (given as ClientModule | undefined) ?? (await (installed ??= importInstalled().catch(explainFailure)));
  if (!prepared.has(client.WsClient)) {
    takeOver(client);
    connectToSimulatedPorts(client);
    prepared.add(client.WsClient);
  }
  return client;
}

function explainFailure(cause: Error): never {
  throw new Error(`Cannot load @holochain/client. ${adviceFor(cause.message)}\n${cause.message}`, { cause });
}

function adviceFor(message: string): string {
  if (/Cannot find (package|module) '@holochain\/client'/.test(message))
    return "Install version 0.20.8 for Holochain 0.6, or 0.21 for Holochain 0.7.";
  if (/libsodium\.mjs/.test(message)) {
    return (
      "Versions 0.20.0 and 0.20.1 bring libsodium-wrappers 0.7.16, which Node cannot import. " +
      "Run `npm install --save-dev @holochain/client@0.20.8`, or override libsodium-wrappers with 0.7.15."
    );
  }
  return "It is installed, but it or one of its own dependencies fails to load, as `import` of it would in any program.";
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
