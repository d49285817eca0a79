// Holochain links a zome each time that it runs one of its functions, and every import must be there, called or not.
import { apiDialectFor, type Line, rustString } from "../../protocol/index.js";
import { functionType, type Outline } from "./outline.js";

/** Of the zome's own functions, and of the host's. */
export const EXTERN = functionType("I32, I32", "I64");

const NEEDED = [
  ["memory", "Memory"],
  ["__hc__deallocate_1", functionType("I32, I32", "")],
  ["__hc__allocate_1", functionType("I32", "I32")],
];

export interface LinkFault {
  /** In the words of Holochain's engine. */
  text: string;
  help: string;
  /** Whether Holochain puts the zome's name before the text. */
  namesZome: boolean;
}

export function linkFault({ imports, exports }: Outline, line: Line): LinkFault | null {
  for (const [module, name, type] of imports) {
    const isKnown = module === "env" && apiDialectFor(line).hostFunctions.includes(name);
    if (isKnown && type === EXTERN) continue;
    const cause = isKnown
      ? `incompatible import type. Expected ${type} but received ${EXTERN}`
      : `unknown import. Expected ${type}`;
    const text = `Error while importing ${rustString(module)}.${rustString(name)}: ${cause}`;
    return { text, help: adviceOn(module, name, isKnown), namesZome: true };
  }
  for (const [name, type] of NEEDED) {
    const found = exports.find(([exported]) => exported === name)?.[1];
    if (found === type) continue;
    const help = `The zome does not export ${name} as one built with hdk or hdi does.`;
    return { text: found ? "Incompatible Export Type" : `Missing export ${name}`, help, namesZome: false };
  }
  return null;
}

function adviceOn(module: string, name: string, isKnown: boolean): string {
  const fault = `The zome imports ${name}, which Holochain does not provide`;
  if (isKnown) return `${fault} with that signature. Build the zome with the hdk of its line.`;
  if (/^__hc__(accept_countersigning|sleep|block_agent|unblock_agent)/.test(name)) {
    return `${fault} unless it is built with unstable features. Fermata does not support those: turn them off in hdk.`;
  }
  if (name.startsWith("__hc__")) return `${fault}. Build the zome with the hdk of its line.`;
  if (module.startsWith("wasi")) return `${fault}. Build the zome for the target wasm32-unknown-unknown.`;
  if (!module.includes("wbindgen") && !name.includes("wbg")) return `${fault}. Find the crate that needs it.`;
  return `${fault}. A crate expects a browser: \`cargo tree -i wasm-bindgen --target wasm32-unknown-unknown\` names it.`;
}
