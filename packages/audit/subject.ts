import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { unpackScriptApp } from "../hdk/index.js";
import { asApp, loadZome, readApp, readTracedCalls, shapesOf, withTracedCalls } from "../library/index.js";
import { pathOf } from "../platform/index.js";
import type { AppDef, RoleDef } from "../protocol/index.js";
import { appNamed, isModule, sourceOf, type AppWithOptions } from "../scenario/index.js";
import type { AppShapes } from "../shapes/index.js";
import type { AuditOptions, Unreached } from "./model/report.js";
import type { Fn, RecordType, Subject } from "./model/subject.js";
import { lessonsIn } from "./play/lessons.js";
import { guessProperties } from "./play/properties.js";
import { loadSetup, type AuditSetup } from "./stage/set-up.js";
import { onStage } from "./stage/open-stage.js";

export interface Study {
  subject: Subject;
  name: string;
  bundle: string | null;
  unreached: Unreached[];
  notes: string[];
}

const NO_PROPERTIES = 0xc0;

/** Reads the app, its set-up and its traces, and makes sure that it starts. `prepare` makes the output folder, and gives it. */
export async function study(
  given: string | URL | AppWithOptions,
  options: AuditOptions,
  prepare: () => string,
): Promise<Study> {
  const path = typeof given === "string" || given instanceof URL ? resolve(pathOf(given)) : undefined;
  const app = path === undefined ? (given as AppWithOptions) : await appNamed(path);
  const source = sourceOf(app);
  const isOfModule = path !== undefined && isModule(path);
  if (!isOfModule && unpackScriptApp(source))
    throw new TypeError(
      "To audit TypeScript zomes, give the path of a module that exports the app, which its tests can import.",
    );
  const definition = readApp(asApp(source));
  const setup = options.setup === undefined ? undefined : await loadSetup(resolve(options.setup));
  const learned = await shapesOf(definition);
  const traced = await readTracedCalls(learned, [options.learn ?? []].flat());
  const shapes = traced.length > 0 ? withTracedCalls(learned, traced) : learned;

  const isCreated = ({ provisioning }: RoleDef): boolean => provisioning.strategy === "create";
  const roles = definition.roles.filter(isCreated).map(({ name }) => name);
  const all = functionsOf(shapes);
  const functions = all.filter(({ role }) => roles.includes(role));
  if (functions.length === 0)
    throw new Error(
      `${definition.name} has no function to call in any cell that is made when it is installed, so there is nothing to audit.`,
    );

  const folder = prepare();
  const bundle = source.type === "path" ? source.value : isOfModule ? null : join(folder, "app.happ");
  if (bundle !== null && source.type === "bytes") writeFileSync(bundle, source.value);
  const { networkSeed, rolesSettings } = app.options ?? {};
  const own = (networkSeed ?? rolesSettings) !== undefined && {
    options: { ...(networkSeed && { networkSeed }), ...(rolesSettings && { rolesSettings }) },
  };
  const subject: Subject = {
    app: isOfModule ? pathToFileURL(path).href : { appBundleSource: { type: "path", value: bundle! }, ...own },
    setup: options.setup && pathToFileURL(resolve(options.setup)).href,
    isPlain: !isOfModule && !setup && !definition.allowDeferredMembraneProofs,
    line: definition.line,
    roles,
    functions,
    lessons: lessonsIn(traced, functions),
    types: (await typesOf(definition, shapes)).filter(({ role }) => roles.includes(role)),
  };
  const bare = definition.roles.filter((role) => isCreated(role) && role.dna.modifiers.properties[0] === NO_PROPERTIES);
  const needy = bare
    .map(({ name }) => name)
    .filter((role) => Object(rolesSettings?.[role]?.value).modifiers?.properties === undefined);
  const notes = [
    ...(await supplyProperties(subject, needy, setup, folder)),
    ...shapes.roles.flatMap(({ coordinators }) =>
      coordinators.flatMap(({ name, problem }) => (problem ? `${name}: ${problem}` : [])),
    ),
  ];
  await onStage(subject, async () => {}).catch((cause: Error) => {
    const help = setup
      ? "Check the set-up module."
      : "If it needs properties or a membrane proof, give them with --setup.";
    throw new Error(`${definition.name} could not be started. ${help}\n${cause.message}`, { cause });
  });

  const unreached = all
    .filter(({ role }) => !roles.includes(role))
    .map(({ role, zome, name }): Unreached => ({ role, zome, kind: "function", name, reason: NOT_CREATED }));
  return { subject, name: definition.name, bundle, unreached, notes };
}

const NOT_CREATED = "Its role gets no cell when the app is installed. Audit that role's .dna file by itself.";

/** Gives the subject a set-up module of made-up properties, if it needs one. */
async function supplyProperties(
  subject: Subject,
  roles: string[],
  setup: AuditSetup | undefined,
  folder: string,
): Promise<string[]> {
  const text = roles.length > 0 && !setup && (await guessProperties(subject, roles));
  if (!text) return [];
  const file = join(folder, "made-up-properties.mjs");
  writeFileSync(file, text);
  Object.assign(subject, { setup: pathToFileURL(file).href, isPlain: false });
  return [
    `The zomes need DNA properties and the bundle has none, so some were made up. Rules that depend on the real ones were not tested: see ${file}, and give them with --setup.`,
  ];
}

function functionsOf({ roles }: AppShapes): Fn[] {
  return roles.flatMap(({ name: role, coordinators }) =>
    coordinators.flatMap(({ name: zome, functions }) => {
      const isShared = roles.filter((other) => other.coordinators.some(({ name }) => name === zome)).length > 1;
      return functions.map(({ name, input, rustResult }) => {
        return { key: `${isShared ? `${role}/` : ""}${zome}/${name}`, role, zome, name, input, rustResult };
      });
    }),
  );
}

async function typesOf({ roles }: AppDef, shapes: AppShapes): Promise<RecordType[]> {
  const types: RecordType[] = [];
  for (const [roleIndex, { name: role, dna }] of roles.entries()) {
    for (const [zomeIndex, { name: zome, code }] of dna.integrity.entries()) {
      const { entryDefs, linkTypeCount, linkTypeNames } = await loadZome(code, dna.line);
      const isShared = roles.filter((other) => other.dna.integrity.some(({ name }) => name === zome)).length > 1;
      const add = (kind: RecordType["kind"], index: number, name: string, isPrivate = false): void => {
        const shape =
          kind === "entry" ? shapes.roles[roleIndex].integrity[zomeIndex].entryTypes[index].shape : undefined;
        types.push({
          key: `${isShared ? `${role}/` : ""}${zome}/${name}`,
          role,
          zome,
          kind,
          zomeIndex,
          index,
          name,
          isPrivate,
          shape,
        });
      };
      entryDefs.forEach(({ name, visibility }, index) => add("entry", index, name, visibility === "Private"));
      for (let index = 0; index < linkTypeCount; index++) {
        // A TypeScript zome may give an entry type and a link type one name.
        const name = linkTypeNames?.[index];
        add("link", index, name === undefined || entryDefs.some((def) => def.name === name) ? `link ${index}` : name);
      }
    }
  }
  return types;
}
