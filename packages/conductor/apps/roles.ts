import {
  codecFor,
  pack,
  Packed,
  unpack,
  withModifiers,
  type AppDef,
  type AppManifest,
  type CellId,
  type DnaModifiers,
} from "../../protocol/index.js";
import { AppError } from "./errors.js";
import { listOf, quote } from "../wording/names.js";
import type { InstalledRole } from "./installed.js";

type RoleManifest = AppManifest["roles"][number];

export interface RoleSettings {
  existingCell?: CellId;
  membraneProof?: Uint8Array | null;
  modifiers?: Partial<DnaModifiers> | null;
  initProperties?: Uint8Array | null;
}

/** Applies what the installer asked for to a bundle's roles, and to the manifest that the API hands back. */
export function resolveRoles(
  app: AppDef,
  networkSeed: string | undefined,
  settings: ReadonlyMap<string, RoleSettings>,
): { roles: InstalledRole[]; manifest: Uint8Array } {
  const manifest = unpack(app.manifest) as AppManifest;
  // Of two roles with one name, Holochain keeps the last.
  const declarations = new Map(manifest.roles.map((role) => [role.name, role]));
  checkSettings(declarations, settings);
  const roles = [...declarations].map(([name, declared]): InstalledRole => {
    const given = settings.get(name) ?? {};
    if (declared.provisioning?.strategy === "use_existing") {
      return {
        kind: "borrowed",
        name,
        cell: existingCell(declared, given),
        isProtected: declared.provisioning.protected,
      };
    }
    const role = app.roles.find((candidate) => candidate.name === name)!;
    const modifiers = {
      networkSeed: given.modifiers?.networkSeed ?? networkSeed,
      properties: given.modifiers?.properties,
    };
    const dna = withModifiers(role.dna, modifiers);
    const dnaHash = codecFor(dna.line).hashDna(dna);
    const isProvisioned = role.provisioning.strategy === "create";
    if (modifiers.networkSeed !== undefined) declared.dna.modifiers.network_seed = modifiers.networkSeed;
    if (modifiers.properties) declared.dna.modifiers.properties = new Packed(modifiers.properties);
    if (isProvisioned) declared.dna.installed_hash = dnaHash;
    const { cloneLimit } = role;
    const initProperties = given.initProperties ?? null;
    return {
      kind: "own",
      name,
      dna,
      dnaHash,
      isProvisioned,
      initProperties,
      cloneLimit,
      nextCloneIndex: 0,
      clones: [],
    };
  });
  return { roles, manifest: pack(manifest) };
}

function checkSettings(roles: ReadonlyMap<string, RoleManifest>, settings: ReadonlyMap<string, RoleSettings>): void {
  const names = [...roles.keys()];
  const refuse = (debug: string): never => {
    throw new AppError(debug, debug, listOf("roles", names));
  };
  for (const [name, { modifiers, initProperties }] of settings) {
    const role = roles.get(name);
    if (modifiers && !role) {
      const text = `Tried to set modifiers for a role name that does not exist in the app manifest: ${name}`;
      refuse(`AppManifestError(InvalidRoleName(${quote(text)}))`);
    }
    if (initProperties && (!role || (role.provisioning?.strategy ?? "create") !== "create")) {
      const text = role ? `role '${name}' which is not a provisioned cell` : `unknown role '${name}'`;
      refuse(`InitPropertiesError(${quote(`init_properties specifies ${text}`)})`);
    }
  }
  for (const name of names) if (name.includes(".")) refuse(`AppError(IllegalRoleName(${quote(name)}))`);
}

function existingCell(role: RoleManifest, { existingCell: cell }: RoleSettings): CellId {
  if (cell) return cell;
  const detail = `No existing cell was specified for the role with DNA ${role.dna.installed_hash}`;
  const debug = `AppBundleError(CellResolutionFailure(${quote(role.name)}, ${quote(detail)}))`;
  throw new AppError(debug, debug, 'Give the role the setting { type: "use_existing", value: { cell_id } }.');
}
