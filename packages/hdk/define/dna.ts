import { resolve } from "node:path";
import { hashOf, LINES, pack, readProperties, type Line, type ZomeCode } from "../../protocol/index.js";
import { pathOf } from "../../platform/index.js";
import { packScriptApp, type Script, type ScriptDna, type ScriptSource } from "../bundle.js";
import { checkChoice, checkFields, checkName, checkOptional, DefinitionError, refuse } from "./checks.js";
import type { ZomeOutline } from "./zome.js";

export interface DnaSpec {
  name: string;
  zomes: readonly ZomeOutline[];
  /** A built `.dna`, whose WASM zomes these are to sit beside. */
  wasm?: string | URL;
  networkSeed?: string;
  properties?: unknown;
  /** The Holochain line whose hashes and API it has: by default that of `wasm`, or else "0.6". */
  line?: Line;
}

export interface DnaDefinition {
  readonly kind: "dna";
  readonly name: string;
  /** @internal */
  readonly outline: ScriptDna;
  /** An app whose one role is named after this DNA. */
  readonly appBundleSource: ScriptSource;
}

export function defineDna(spec: DnaSpec): DnaDefinition {
  checkFields("The DNA given to defineDna", spec, ["name", "zomes", "wasm", "networkSeed", "properties", "line"]);
  const name = checkName("A DNA's name", spec.name);
  const place = `In DNA ${name},`;
  checkZomes(place, spec.zomes);
  checkOptional(`${place} networkSeed`, spec.networkSeed, "string");
  checkChoice(`${place} line`, spec.line, LINES);
  const outline: ScriptDna = {
    name,
    wasm: spec.wasm === undefined ? null : absolutePath(`${place} wasm`, spec.wasm),
    line: spec.line ?? null,
    networkSeed: spec.networkSeed ?? null,
    properties: spec.properties === undefined ? null : readProperties(spec.properties),
    zomes: spec.zomes.map((zome) => ({
      name: zome.name,
      integrity: codeOf(name, zome, "integrity"),
      coordinator: codeOf(name, zome, "coordinator"),
    })),
  };
  const roles = [{ name, dna: outline, cloneLimit: 0, isDeferred: false }];
  return { kind: "dna", name, outline, appBundleSource: packScriptApp({ name, roles }) };
}

export function absolutePath(place: string, path: unknown): string {
  if (typeof path !== "string" && !(path instanceof URL)) refuse(place, "the path of a .dna file", path);
  return resolve(pathOf(path));
}

/** Source text has no part in the hash: it varies with each runner's transforms. */
function codeOf(
  dna: string,
  { name, module, ordinal, entryTypes, linkTypes }: ZomeOutline,
  half: Script["half"],
): ZomeCode {
  const script: Script = { name, module, ordinal: String(ordinal), half };
  return { hash: hashOf("wasm", pack([dna, name, half, entryTypes, linkTypes])), script };
}

function checkZomes(place: string, zomes: readonly ZomeOutline[]): void {
  if (!Array.isArray(zomes) || zomes.length === 0) refuse(`${place} zomes`, "a list of at least one zome", zomes);
  const names = new Set<string>();
  for (const [index, zome] of zomes.entries()) {
    if (zome?.kind !== "zome") refuse(`${place} zomes[${index}]`, "what defineZome returns", zome);
    for (const name of [zome.name, `${zome.name}_integrity`]) {
      if (names.has(name)) throw new DefinitionError(`${place} two zomes are named ${name}. Rename one.`);
      names.add(name);
    }
  }
}
