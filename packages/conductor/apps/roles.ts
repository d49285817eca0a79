import {
  codecFor,
  pack,
  Packed,
  type AppManifest,
  unpack,
  withModifiers,
  type AppDef,
  type CellId,
  type DnaModifiers,
  type RoleDef,
} from "../../protocol/index.js";
import { AppError } from "./errors.js";
import { listOf, quote } from "../wording/names.js";
import type { InstalledRole } from "./installed.js";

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
  checkSettings(app, settings);
  const manifest = unpack(app.manifest) as AppManifest;
  const roles = app.roles.map((role): InstalledRole => {
    const given = settings.get(role.name) ?? {};
    const declared = manifest.roles.findLast(({ name }) => name === role.name)!;
    if (role.provisioning.strategy === "use_existing") {
      const isProtected =
        declared.provisioning?.strategy === "use_existing" && declared.provisioning.protected === true;
      return { kind: "borrowed", name: role.name, cell: existingCell(role, given), isProtected };
    }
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
    const { name, cloneLimit } = role;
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

function checkSettings(app: AppDef, settings: ReadonlyMap<string, RoleSettings>): void {
  const names = app.roles.map((role) => role.name);
  const refuse = (debug: string): never => {
    throw new AppError(debug, debug, listOf("roles", names));
  };
  for (const [name, { modifiers, initProperties }] of settings) {
    const role = app.roles.find((candidate) => candidate.name === name);
    if (modifiers && !role) {
      const text = `Tried to set modifiers for a role name that does not exist in the app manifest: ${name}`;
      refuse(`AppManifestError(InvalidRoleName(${quote(text)}))`);
    }
    if (initProperties && role?.provisioning.strategy !== "create") {
      const text = role ? `role '${name}' which is not a provisioned cell` : `unknown role '${name}'`;
      refuse(`InitPropertiesError(${quote(`init_properties specifies ${text}`)})`);
    }
  }
  for (const name of names) if (name.includes(".")) refuse(`AppError(IllegalRoleName(${quote(name)}))`);
}

function existingCell(role: RoleDef, { existingCell: cell }: RoleSettings): CellId {
  if (cell) return cell;
  const detail = `No existing cell was specified for the role with DNA ${role.installedHash}`;
  const debug = `AppBundleError(CellResolutionFailure(${quote(role.name)}, ${quote(detail)}))`;
  throw new AppError(debug, debug, 'Give the role the setting { type: "use_existing", value: { cell_id } }.');
}
