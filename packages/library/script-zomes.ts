import { type Script, registered } from "../hdk/index.js";
import type { Line, ZomeCode } from "../protocol/index.js";
import { resolveLimits, ZomeError, type Eventual, type GuestLimits, type Zome } from "../ribosome/index.js";
import { enableTypeScript } from "./typescript-loader.js";

/** By its definition and never by its hash, which a bug and its fixed twin share. */
export function loadScriptZome(code: ZomeCode, line: Line, limits?: Partial<GuestLimits>): Eventual<Zome> {
  const script = code.script as Script;
  const failure = (message: string): Error => new ZomeError(message);
  const make = (): Zome | undefined =>
    registered(script)?.(script.half, line, failure, resolveLimits(limits).hostCalls);
  return make() ?? importZome(script).then(() => make() ?? refuseAbsent(script));
}

async function importZome({ name, module }: Script): Promise<void> {
  if (module === "")
    throw new Error(`Zome ${name} was defined inline in another process, so it cannot be loaded here.`);
  try {
    if (/\.[cm]?tsx?($|[?#])/.test(module)) await enableTypeScript();
    await import(module);
  } catch (error) {
    throw new Error(`Cannot load zome ${name} from ${module}: ${(error as Error)?.message ?? error}`);
  }
}

function refuseAbsent({ name, module }: Script): never {
  throw new Error(
    `Importing ${module} does not define this zome ${name}. A conductor's process can only load a zome that its module ` +
      `defines at the top level, not one that a function makes later. Define it there, or use { backend: "simulation" }.`,
  );
}
