import { parse } from "node:path";
import { inspect } from "node:util";
import { gzipSync } from "node:zlib";
import type { RoleSettingsMap } from "@holochain/client";
import type { BackendName } from "../../backends/index.js";
import { readUserFile } from "../../library/index.js";
import { defineApp, type DnaDefinition, type ZomeOutline } from "../../hdk/index.js";
import { pack } from "../../protocol/index.js";
import { sourceOf, type AppWithOptions } from "../../scenario/index.js";
import type { AgentDnas, AgentHappOptions, HappDna } from "./types.js";

type Code = string | DnaDefinition | ZomeOutline;

const APP_NAME = "happ";

/** Holochain no longer installs a DNA by itself, so bare DNAs become the roles of an app, in their order. */
export function appOfDnas(
  { dnas, properties, uid, agentPubKey }: AgentHappOptions,
  backend: BackendName,
): AppWithOptions {
  const roles = new Map<string, Code>();
  const rolesSettings: RoleSettingsMap = {};
  for (const dna of dnas) {
    const settings = isWrapped(dna) ? dna : { source: dna };
    const code = codeOf(settings.source);
    const base = settings.roleId ?? roleNameOf(code);
    let role = base;
    for (let copy = 2; roles.has(role); copy++) role = `${base}-${copy}`;
    roles.set(role, code);
    const own = settings.properties ?? properties;
    const modifiers = own === undefined ? undefined : { properties: own };
    if (modifiers || settings.membraneProof)
      rolesSettings[role] = { type: "provisioned", value: { modifiers, membrane_proof: settings.membraneProof } };
  }
  const isBuilt = [...roles.values()].every((code) => typeof code === "string");
  const { appBundleSource } =
    backend === "holochain" && isBuilt
      ? packedHapp(roles as Map<string, string>)
      : defineApp({ name: APP_NAME, roles: Object.fromEntries(roles) });
  return { appBundleSource, options: { networkSeed: uid, agentPubKey, rolesSettings } };
}

export function happOptionsOf(given: AgentDnas): AgentHappOptions {
  const options = (Array.isArray(given) ? { dnas: given } : given) as AgentHappOptions;
  if (Array.isArray(options?.dnas) && options.dnas.length > 0) return options;
  throw new TypeError(
    `Each agent needs a list of at least one DNA, as in [{ path: "my.dna" }]. Received: ${brief(given)}`,
  );
}

export function refuseDnaJson(path: string): void {
  if (!/\.dna\.json$/i.test(path)) return;
  throw new Error(
    `Cannot run ${path}: a .dna.json is a DNA of holochain-rust (Holochain 0.0.x), whose zomes call host functions that no longer exist. ` +
      "Port it to Holochain 0.6 or 0.7 and give its .dna file, or write its zomes in TypeScript with defineZome.",
  );
}

function isWrapped(dna: HappDna): dna is Extract<HappDna, { source: unknown }> {
  return "source" in Object(dna);
}

function codeOf(dna: unknown): Code {
  const { kind, path } = Object(dna) as { kind?: unknown; path?: string };
  if (kind === "dna" || kind === "zome") return dna as Code;
  if (typeof path !== "string" && !((path as unknown) instanceof URL)) {
    throw new TypeError(
      `A DNA is given as { path: "my.dna" }, or as what defineDna or defineZome returns. Received: ${brief(dna)}`,
    );
  }
  const absolute = sourceOf({ appBundleSource: { path: path! } }).value as string;
  refuseDnaJson(absolute);
  return absolute;
}

/** A dot in a role's name marks a clone, and a name of digits would jump ahead of an object's other keys. */
function roleNameOf(code: Code): string {
  const name = (typeof code === "string" ? parse(code).name : code.name).replaceAll(".", "-");
  return /^\d+$/.test(name) ? `dna-${name}` : name;
}

/** The real conductor takes nothing but a `.happ`. */
function packedHapp(paths: Map<string, string>): AppWithOptions {
  const roles = [...paths.keys()].map((name, index) => ({
    name,
    provisioning: { strategy: "create", deferred: false },
    dna: { path: `${index}.dna`, modifiers: {}, installed_hash: null, clone_limit: 0 },
  }));
  const resources = Object.fromEntries([...paths.values()].map((path, index) => [`${index}.dna`, readUserFile(path)]));
  const manifest = { manifest_version: "0", name: APP_NAME, description: null, roles };
  return { appBundleSource: { type: "bytes", value: gzipSync(pack({ manifest, resources }), { level: 0 }) } };
}

function brief(value: unknown): string {
  return inspect(value, { depth: 1, maxArrayLength: 4, maxStringLength: 200, breakLength: Infinity });
}
