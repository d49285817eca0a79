import type { ScriptApp, ScriptDna } from "../hdk/index.js";
import {
  appOfRoles,
  pack,
  withModifiers,
  type AppDef,
  type DnaDef,
  type Line,
  type RoleDef,
} from "../protocol/index.js";

const DEFAULT_LINE: Line = "0.6";

/** A TypeScript app in the form that a `.happ` is read into. `readBuilt` reads the built DNAs that it names. */
export function appOfScripts(
  app: ScriptApp,
  readBuilt: (path: string, line?: Line) => AppDef,
  override?: Line,
): AppDef {
  const built = app.roles.map(({ dna }) =>
    dna.wasm === null ? null : onlyDna(dna.wasm, readBuilt(dna.wasm, override ?? dna.line ?? undefined)),
  );
  const lines = new Set(app.roles.flatMap(({ dna }, index) => dna.line ?? built[index]?.line ?? []));
  if (lines.size > 1 && !override) {
    throw new Error(`The DNAs of app ${app.name} are for different Holochain lines: ${[...lines].join(", ")}.`);
  }
  const line = override ?? [...lines][0] ?? DEFAULT_LINE;
  const roles = app.roles.map(({ name, dna, cloneLimit, isDeferred }, index): RoleDef => ({
    name,
    provisioning: { strategy: "create", deferred: isDeferred },
    dna: dnaOf(dna, built[index], line),
    cloneLimit,
  }));
  return appOfRoles(app.name, roles);
}

function onlyDna(path: string, { roles }: AppDef): DnaDef {
  if (roles.length !== 1) throw new Error(`${path} holds ${roles.length} DNAs. Give the path of one .dna file.`);
  return roles[0].dna;
}

function dnaOf({ name, zomes, networkSeed, properties }: ScriptDna, built: DnaDef | null, line: Line): DnaDef {
  name ??= built?.name ?? null;
  if (name === null) throw new Error("A DNA needs a name, or the path of a built one.");
  const integrity = zomes.map((zome) => ({ name: `${zome.name}_integrity`, code: zome.integrity, dependencies: [] }));
  const coordinators = zomes.map((zome, index) => ({
    name: zome.name,
    code: zome.coordinator,
    dependencies: [integrity[index].name],
  }));
  const taken = [...(built?.integrity ?? []), ...(built?.coordinators ?? [])].map((zome) => zome.name);
  const clash = [...coordinators, ...integrity].find((zome) => taken.includes(zome.name));
  if (clash) throw new Error(`DNA ${name} already has a WASM zome named ${clash.name}. Rename the TypeScript zome.`);
  const dna: DnaDef = {
    name,
    line,
    modifiers: built?.modifiers ?? { networkSeed: "", properties: pack(null) },
    integrity: [...(built?.integrity ?? []), ...integrity],
    coordinators: [...(built?.coordinators ?? []), ...coordinators],
  };
  return withModifiers(dna, { networkSeed: networkSeed ?? undefined, properties: properties ?? undefined });
}
