import { resolve } from "node:path";
import * as v from "valibot";
import { pathOf } from "../../platform/index.js";
import { mapOf, strictObject, text, whole } from "../../schema/index.js";
import { packScriptApp, type ScriptDna, type ScriptSource } from "../base/bundle.js";
import { aName, checkDefinition } from "./checks.js";
import { defineDna, isPath, type DnaDefinition, type ZomeOutline } from "./dna.js";

/** A DNA, a zome that is a DNA by itself, or the path of a built `.dna`. */
export type RoleDna = DnaDefinition | ZomeOutline | string | URL;

/** A role with settings. */
export interface RoleSpec {
  /** What the role runs. */
  dna: RoleDna;
  /** How many clone cells the role may have. */
  cloneLimit?: number;
  /** Its cell is not made at installation. */
  deferred?: boolean;
}

/** What `defineApp` takes. */
export interface AppSpec {
  /** The app's name. */
  name: string;
  /** The DNA of each role, by the role's name. */
  roles: Record<string, RoleDna | RoleSpec>;
}

/** What `defineApp` returns. Goes wherever an app does, as in `scenario.addPlayersWithSameApp(app, 2)`. */
export interface AppDefinition {
  /** Tells it from a DNA or a zome. */
  readonly kind: "app";
  /** The app's name. */
  readonly name: string;
  /** The app as a bundle, which is what a scenario installs. */
  readonly appBundleSource: ScriptSource;
}

const roleDna = v.custom(
  (dna) => isPath(dna) || ["dna", "zome"].includes((dna as DnaDefinition)?.kind),
  "what defineDna or defineZome returns, or the path of a .dna file",
);
const roleSpec = strictObject({
  dna: roleDna,
  cloneLimit: v.optional(whole("a count")),
  deferred: v.optional(v.boolean("a boolean")),
});
const roleName = v.pipe(text, v.excludes(".", "has a dot in its name, which marks a clone. Rename it."));
const roles = mapOf(
  v.lazy((role) => (hasSettings(role) ? roleSpec : roleDna)),
  roleName,
);
const app = strictObject({
  name: aName,
  roles: v.pipe(roles, v.minSize(1, "is empty. Give at least one, as in { chat: dna }.")),
});

/** Makes an app of several roles. Each is a DNA or a zome written in TypeScript, or a built `.dna`. */
export function defineApp(spec: AppSpec): AppDefinition {
  checkDefinition("App", app, spec);
  const roles = Object.entries(spec.roles).map(([name, given]) => {
    const { dna, cloneLimit = 0, deferred = false }: RoleSpec = hasSettings(given) ? given : { dna: given };
    return { name, dna: outlineOf(dna), cloneLimit, isDeferred: deferred };
  });
  return { kind: "app", name: spec.name, appBundleSource: packScriptApp({ name: spec.name, roles }) };
}

function hasSettings(role: unknown): role is RoleSpec {
  return typeof role === "object" && role !== null && "dna" in role;
}

function outlineOf(dna: RoleDna): ScriptDna {
  if (isPath(dna))
    return { name: null, wasm: resolve(pathOf(dna)), line: null, networkSeed: null, properties: null, zomes: [] };
  return (dna.kind === "dna" ? dna : defineDna({ name: dna.name, zomes: [dna] })).outline;
}
