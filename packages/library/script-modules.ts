import { readFileSync, realpathSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { unpackScriptApp, type Script } from "../hdk/index.js";

const TEST_NAME = /\.(test|spec)\.[cm]?[jt]sx?$/;
const TEST_RUNNER =
  /\b(from|require\()\s*["'](tape|tap|ava|mocha|vitest|node:test|@jest\/globals|@playwright\/test)["']/;
// On the global object, since a zome's module has a copy of Fermata other than the worker's.
const IN_CONDUCTOR_PROCESS = Symbol.for("fermata.conductor-process");
const USE_SIMULATION = 'or run the scenario with { backend: "simulation" }.';

/** Throws if the app has TypeScript zomes that this backend could not load. */
export function checkScriptsRun(source: { type: string; value: unknown }, backend: string): void {
  const zomes = unpackScriptApp(source)?.roles.flatMap(({ dna }) => dna.zomes);
  if (!zomes || backend === "simulation") return;
  if (backend === "holochain") {
    throw new Error(
      'The holochain backend installs only built bundles. Use "processes" or "simulation" for an app from /hdk.',
    );
  }
  for (const { name, module } of zomes.map(({ coordinator }) => coordinator.script as Script)) {
    if (module === "") {
      throw new Error(
        `Zome ${name} is defined inline, and a closure cannot be sent to a conductor's process. ` +
          `Define it in a module of its own with \`module: import.meta.url\`, ${USE_SIMULATION}`,
      );
    }
    const path = fileURLToPath(module);
    if (runsTests(name, path)) {
      throw new Error(
        `Zome ${name} is defined in ${path}, a test or the program itself, which each conductor's process would run again. ` +
          `Move the zome to a module of its own, ${USE_SIMULATION}`,
      );
    }
  }
}

export function markAsConductorProcess(): void {
  Reflect.set(globalThis, IN_CONDUCTOR_PROCESS, true);
}

/** For a test that `checkScriptsRun` did not recognise, which would otherwise start processes without end. */
export function refuseInConductorProcess(): void {
  if (!Reflect.has(globalThis, IN_CONDUCTOR_PROCESS)) return;
  throw new Error(`A zome's module cannot run scenarios. Move the zome to a module of its own, ${USE_SIMULATION}`);
}

function runsTests(zome: string, path: string): boolean {
  let text: string;
  try {
    text = readFileSync(path, "utf8");
  } catch {
    throw new Error(
      `Zome ${zome} names ${path} as its module, which cannot be read. Give \`module: import.meta.url\`.`,
    );
  }
  return TEST_NAME.test(path) || TEST_RUNNER.test(text) || isEntryPoint(path);
}

function isEntryPoint(path: string): boolean {
  try {
    return realpathSync(process.argv[1]) === realpathSync(path);
  } catch {
    return false;
  }
}
