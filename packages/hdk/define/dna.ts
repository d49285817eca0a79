import { resolve } from "node:path";
import * as v from "valibot";
import {
  FOR_RUST,
  hashOf,
  LINES,
  pack,
  packUserValue,
  readProperties,
  type Line,
  type ZomeCode,
} from "../../protocol/index.js";
import { pathOf } from "../../platform/index.js";
import { list, strictObject } from "../../schema/index.js";
import { packScriptApp, type Script, type ScriptDna, type ScriptSource } from "../base/bundle.js";
import { aName, checkDefinition, choice, DefinitionError } from "./checks.js";

/** All that a DNA needs to know of a zome. */
export interface ZomeOutline<Name extends string = string> {
  /** Tells it from an app or a DNA. */
  readonly kind: "zome";
  /** The zome's name. */
  readonly name: Name;
  /** @internal */
  readonly module: string;
  /** @internal */
  readonly ordinal: number;
  /** @internal */
  readonly entryTypes: readonly [name: string, visibility: string][];
  /** @internal */
  readonly linkTypes: readonly string[];
}

/** What `defineDna` takes. */
export interface DnaSpec {
  /** The DNA's name. */
  name: string;
  /** Its zomes, from `defineZome`. */
  zomes: readonly ZomeOutline[];
  /** A built `.dna`, whose WASM zomes these are to sit beside. */
  wasm?: string | URL;
  /** DNAs that differ in this are different networks. */
  networkSeed?: string;
  /** What its zomes read as `hdk.dna.properties`. */
  properties?: unknown;
  /** The Holochain line whose hashes and API it has: by default that of `wasm`, or else "0.6". */
  line?: Line;
}

/** What `defineDna` returns. It can be installed as it is, or be a role of an app. */
export interface DnaDefinition {
  /** Tells it from an app or a zome. */
  readonly kind: "dna";
  /** The DNA's name. */
  readonly name: string;
  /** @internal */
  readonly outline: ScriptDna;
  /** An app whose one role is named after this DNA. */
  readonly appBundleSource: ScriptSource;
}

const dna = strictObject({
  name: aName,
  zomes: v.pipe(
    v.custom((zomes) => Array.isArray(zomes) && zomes.length > 0, "a list of at least one zome"),
    list(v.custom((zome) => (zome as ZomeOutline)?.kind === "zome", "what defineZome returns")),
  ),
  wasm: v.optional(v.custom(isPath, "the path of a .dna file")),
  networkSeed: v.optional(v.string("a string")),
  properties: v.optional(v.unknown()),
  line: choice(LINES),
});

/** Makes a DNA of TypeScript zomes, by themselves or beside the WASM zomes of a built `.dna`. */
export function defineDna(spec: DnaSpec): DnaDefinition {
  checkDefinition("Dna", dna, spec);
  const { name } = spec;
  const names = spec.zomes.flatMap((zome) => [zome.name, `${zome.name}_integrity`]);
  const twin = names.find((one, index) => names.indexOf(one) < index);
  if (twin) throw new DefinitionError(`In DNA ${name}, two zomes are named ${twin}. Rename one.`);
  const outline: ScriptDna = {
    name,
    wasm: spec.wasm === undefined ? null : resolve(pathOf(spec.wasm)),
    line: spec.line ?? null,
    networkSeed: spec.networkSeed ?? null,
    properties: spec.properties === undefined ? null : propertiesOf(spec.properties),
    zomes: spec.zomes.map((zome) => ({
      name: zome.name,
      integrity: codeOf(name, zome, "integrity"),
      coordinator: codeOf(name, zome, "coordinator"),
    })),
  };
  const roles = [{ name, dna: outline, cloneLimit: 0, isDeferred: false }];
  return { kind: "dna", name, outline, appBundleSource: packScriptApp({ name, roles }) };
}

export function isPath(value: unknown): value is string | URL {
  return typeof value === "string" || value instanceof URL;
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

/** Refuses what msgpack would change, and what YAML cannot hold. */
function propertiesOf(properties: unknown): Uint8Array {
  packUserValue(properties, "The DNA's properties", FOR_RUST);
  return readProperties(pack(properties));
}
