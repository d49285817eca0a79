import type { Script } from "../../hdk/bundle.js";
import { registered } from "../../hdk/registry.js";
import type { Line, ZomeCode } from "../../protocol/index.js";
import { ZomeError, type Eventual, type Zome } from "../../ribosome/index.js";

let typeScriptHooks: Promise<unknown> | undefined;

/** By its definition and never by its hash, which a bug and its fixed twin share. */
export function loadScriptZome(code: ZomeCode, line: Line): Eventual<Zome> {
  const script = code.script as Script;
  const make = (): Zome | undefined => registered(script)?.(script.half, line, (message) => new ZomeError(message));
  return make() ?? importModule(script).then(() => make() ?? refuseAbsent(script));
}

async function importModule({ name, module }: Script): Promise<void> {
  if (module === "")
    throw new Error(`Zome ${name} was defined inline in another process, so it cannot be loaded here.`);
  try {
    if (/\.[cm]?tsx?($|[?#])/.test(module)) await (typeScriptHooks ??= registerTypeScript());
    await import(module);
  } catch (error) {
    throw new Error(`Cannot load zome ${name} from ${module}: ${(error as Error)?.message ?? error}`);
  }
}

/** The names are computed so that tsx stays out of the worker's bundle. */
async function registerTypeScript(): Promise<void> {
  for (const format of ["cjs", "esm"]) {
    const specifier = ["tsx", format, "api"].join("/");
    ((await import(specifier)) as { register(): unknown }).register();
  }
}

function refuseAbsent({ name, module }: Script): never {
  throw new Error(
    `Importing ${module} does not define this zome ${name}. A conductor's process can only load a zome that its module ` +
      `defines at the top level, not one that a function makes later. Define it there, or use { backend: "simulation" }.`,
  );
}
