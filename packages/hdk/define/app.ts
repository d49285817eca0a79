import { packScriptApp, type ScriptApp, type ScriptDna, type ScriptSource } from "../bundle.js";
import { checkFields, checkName, checkOptional, DefinitionError, refuse } from "./checks.js";
import { absolutePath, defineDna, type DnaDefinition } from "./dna.js";
import type { ZomeOutline } from "./zome.js";

/** A DNA, a zome that is a DNA by itself, or the path of a built `.dna`. */
export type RoleDna = DnaDefinition | ZomeOutline | string | URL;

export interface RoleSpec {
  dna: RoleDna;
  cloneLimit?: number;
  /** Its cell is not made at installation. */
  deferred?: boolean;
}

export interface AppSpec {
  name: string;
  roles: Record<string, RoleDna | RoleSpec>;
}

/** Goes wherever an app does, as in `scenario.addPlayersWithSameApp(app, 2)`. */
export interface AppDefinition {
  readonly kind: "app";
  readonly name: string;
  readonly appBundleSource: ScriptSource;
}

export function defineApp(spec: AppSpec): AppDefinition {
  checkFields("The app given to defineApp", spec, ["name", "roles"]);
  const name = checkName("An app's name", spec.name);
  const place = `In app ${name}, roles`;
  const roles = Object.entries(checkFields(place, spec.roles)).map(([role, given]) => roleOf(place, role, given));
  if (roles.length === 0) throw new DefinitionError(`${place} is empty. Give at least one, as in { chat: dna }.`);
  return { kind: "app", name, appBundleSource: packScriptApp({ name, roles }) };
}

function roleOf(roles: string, name: string, given: unknown): ScriptApp["roles"][number] {
  const place = `${roles}.${name}`;
  if (name.includes(".")) throw new DefinitionError(`${place} has a dot in its name, which marks a clone. Rename it.`);
  const hasSettings = typeof given === "object" && given !== null && "dna" in given;
  const role = hasSettings ? checkFields(place, given, ["dna", "cloneLimit", "deferred"]) : { dna: given };
  const { dna, cloneLimit = 0, deferred = false } = role as unknown as RoleSpec;
  if (!Number.isSafeInteger(cloneLimit) || cloneLimit < 0) refuse(`${place}.cloneLimit`, "a count", cloneLimit);
  checkOptional(`${place}.deferred`, deferred, "boolean");
  return { name, dna: outlineOf(place, dna), cloneLimit, isDeferred: deferred };
}

function outlineOf(place: string, dna: RoleDna): ScriptDna {
  if (typeof dna === "string" || dna instanceof URL) {
    return { name: null, wasm: absolutePath(place, dna), line: null, networkSeed: null, properties: null, zomes: [] };
  }
  if (dna?.kind === "dna") return dna.outline;
  if (dna?.kind === "zome") return defineDna({ name: dna.name, zomes: [dna] }).outline;
  return refuse(place, "what defineDna or defineZome returns, or the path of a .dna file", dna);
}
