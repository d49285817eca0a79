import { isAbsolute } from "node:path";
import { pathToFileURL } from "node:url";
import type { ScriptSource } from "../base/bundle.js";
import { register } from "../base/registry.js";
import { scriptZome } from "../runtime/script-zome.js";
import { callsOf, type Caller, type Calls } from "./calls.js";
import { checkZome } from "./check-zome.js";
import { refusal } from "./checks.js";
import { defineDna, type ZomeOutline } from "./dna.js";
import type { FunctionSpecs, ZomeSpec } from "../api/spec.js";

/** What `defineZome` returns. It can be installed as it is, or be put into a DNA. */
export interface ZomeDefinition<Name extends string = string, Functions = unknown> extends ZomeOutline<Name> {
  /** An app of this zome alone, so that a zome can be installed as it is. */
  readonly appBundleSource: ScriptSource;
  /** Its functions, called as a player. Give a role's name, or a cell, if the player has several cells. */
  as(caller: Caller, role?: string): Calls<Functions>;
}

/**
 * Defines a zome in TypeScript. In a DNA it becomes two zomes: `<name>_integrity` with its types and rules, and
 * `<name>` with its functions.
 */
export function defineZome<
  const Name extends string,
  Types = Record<never, never>,
  Links extends string = never,
  Functions extends FunctionSpecs<Types, Links> = FunctionSpecs<Types, Links>,
>(given: ZomeSpec<Name, Types, Links, Functions>): ZomeDefinition<Name, Functions> {
  checkZome(given);
  const spec = given as unknown as ZomeSpec;
  const { name } = given;
  const module = moduleUrl(spec);
  const outline: ZomeOutline<Name> = {
    kind: "zome",
    name,
    module,
    ordinal: register(module, name, (half, line, failure, maxHostCalls) =>
      scriptZome({ spec, half, line, failure, maxHostCalls }),
    ),
    entryTypes: Object.entries(spec.entries ?? {}).map(([type, { visibility = "public" }]) => [type, visibility]),
    linkTypes: Object.keys(spec.links ?? {}),
  };
  return {
    ...outline,
    appBundleSource: defineDna({ name, zomes: [outline] }).appBundleSource,
    as: (caller, role) => callsOf(name, Object.keys(spec.functions ?? {}), caller, role) as Calls<Functions>,
  };
}

function moduleUrl({ name, module }: ZomeSpec): string {
  if (module === undefined) return "";
  const text = String(module);
  if (text.startsWith("file:")) return text;
  if (isAbsolute(text)) return pathToFileURL(text).href;
  throw refusal(`In zome ${name}, module`, "import.meta.url", module);
}
