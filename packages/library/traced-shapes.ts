import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import {
  fillGaps,
  misfitOf,
  namedStructsOf,
  shapeOfSamples,
  type AppShapes,
  type Pool,
  type RoleShapes,
} from "../shapes/index.js";
import { callsIn, readTrace, type TracedCall } from "../trace/index.js";

/** The calls of this app in the traces at these paths, each of which is a file or a folder of them. */
export async function readTracedCalls(app: AppShapes, paths: string[]): Promise<TracedCall[]> {
  const own = new Set(
    app.roles.flatMap(({ coordinators }) =>
      coordinators.flatMap((zome) => zome.functions.map(({ name }) => `${zome.name}/${name}`)),
    ),
  );
  const found: TracedCall[][] = [];
  for (const path of paths) {
    const traced: TracedCall[][] = [];
    for (const file of traceFiles(path)) traced.push(callsIn(await readTrace(file)));
    const calls = traced.flat();
    if (!calls.some(({ name }) => own.has(name))) {
      const cause =
        calls.length > 0 ? `Its calls, such as ${calls[0].name}, are another app's` : "It has no calls at all";
      throw new Error(`${path} holds no call of the app ${app.name}. ${cause}. Trace this app's tests.`);
    }
    found.push(calls);
  }
  return found.flat();
}

/** Fills the gaps in inputs and entry types, and adds the shapes of results and signals. */
export function withTracedCalls(app: AppShapes, calls: TracedCall[]): AppShapes {
  const roles = app.roles.map((role) => {
    const own = calls.filter((call) => couldBeIn(role, call, app));
    const pool: Pool = new Map();
    // The first pass gathers the values of each Rust type from all the functions that return it.
    fillRole(role, own, pool);
    return fillRole(role, own, pool);
  });
  return { ...app, roles };
}

function traceFiles(path: string): string[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
  const names = readdirSync(path).filter((name) => /\.(html|json)$/i.test(name));
  if (names.length > 0) return names.sort().map((name) => join(path, name));
  throw new Error(`There is no trace in ${path}. Run the tests with FERMATA_TRACE set to that folder.`);
}

/** A trace names a call's zome and not its role. Where zomes of several roles have that name, the input decides. */
function couldBeIn(role: RoleShapes, { name, input }: TracedCall, app: AppShapes): boolean {
  const zomeIn = ({ coordinators }: RoleShapes): RoleShapes["coordinators"][number] | undefined =>
    coordinators.find((zome) => name.startsWith(`${zome.name}/`));
  const zome = zomeIn(role);
  if (!zome || app.roles.filter(zomeIn).length === 1) return zome !== undefined;
  const signature = zome.functions.find((fn) => name === `${zome.name}/${fn.name}`);
  return !signature || !misfitOf(signature.input, input);
}

function fillRole(role: RoleShapes, calls: TracedCall[], pool: Pool): RoleShapes {
  const entries = calls.flatMap((call) => call.entries);
  const structs = namedStructsOf([role]);
  const integrity = role.integrity.map((zome, zomeIndex) => ({
    ...zome,
    entryTypes: zome.entryTypes.map(({ name, shape }, entryIndex) => {
      const own = entries.filter((entry) => entry.zomeIndex === zomeIndex && entry.entryIndex === entryIndex);
      return {
        name,
        shape: fillGaps(
          shape,
          own.map(({ value }) => value),
        ),
      };
    }),
  }));
  const coordinators = role.coordinators.map((zome) => {
    const functions = zome.functions.map((signature) => {
      const succeeded = calls.filter(({ name, outcome }) => outcome && name === `${zome.name}/${signature.name}`);
      return {
        ...signature,
        input: fillGaps(
          signature.input,
          succeeded.map(({ input }) => input),
        ),
        result: fillGaps(
          signature.result,
          succeeded.map(({ outcome }) => outcome!.result),
          pool,
          structs,
        ),
      };
    });
    const signals = calls.filter(({ name }) => name.startsWith(`${zome.name}/`)).flatMap((call) => call.signals);
    return { ...zome, functions, ...(signals.length > 0 && { signal: shapeOfSamples(signals, structs) }) };
  });
  return { ...role, integrity, coordinators };
}
