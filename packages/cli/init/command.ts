import { Command } from "commander";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync, type Dirent } from "node:fs";
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { importNameOf, ownPackage, pathOf } from "../../platform/index.js";
import type { RoleShapes } from "../../shapes/index.js";
import { printable } from "../../trace/index.js";
import { learnApp, type LearnedApp } from "../inspect/learned-app.js";
import { isModule } from "../usage/named-app.js";
import { firstScenario, type Runner } from "./first-scenario.js";
import type { Plan } from "./plan.js";

const SEARCH_DEPTH = 3;
const SKIPPED_FOLDERS = /^(\.|node_modules$|target$|dist$)/;

export function initCommand(): Command {
  return new Command("init")
    .description("write a first scenario for a bundle, in which one agent writes and another reads")
    .argument("[bundle]", "a .happ, .webhapp or .dna file (default: the one .happ in or below this folder)")
    .option("-o, --output <file>", "the file to write (default: tests/<app>.test.mjs, or .ts for Vitest)")
    .option("--force", "replace that file if it exists")
    .option("--json", "print the file and how to run it as JSON")
    .action(init);
}

async function init(
  given: string | undefined,
  options: { output?: string; force?: boolean; json?: boolean },
): Promise<void> {
  const bundle = given ?? onlyBundle();
  if (isModule(bundle)) throw new Error(`${bundle} is a module. Give a .happ, .webhapp or .dna file.`);
  const learned = await learnApp(bundle);
  const { app } = learned;
  const runner: Runner = usesVitest() ? "vitest" : "node";
  const stem = app.name.replace(/[^\w-]+/g, "-").replace(/^-|-$/g, "") || "app";
  const file = options.output ?? join("tests", `${stem}.test.${runner === "vitest" ? "ts" : "mjs"}`);
  if (existsSync(file) && !options.force) {
    throw new Error(`${file} exists already. Name another file with --output, or replace it with --force.`);
  }
  const bundleUrl = urlFrom(dirname(file), bundle);
  const isTyped = /\.[cm]?ts$/.test(file);
  const { role, plan, obstacle } = await choosePlan(bundle, learned);
  mkdirSync(dirname(file), { recursive: true });
  const { name, folder } = ownPackage();
  const packageName = importNameOf(folder, dirname(file)) ?? importNameOf(folder, folder) ?? name;
  writeFileSync(file, firstScenario({ app, role, plan, bundleUrl, runner, isTyped, packageName }));
  const start = runner === "vitest" ? "npx vitest run" : isTyped ? "npx tsx --test" : "node --test";
  const command = `${start} ${/^[\w./\\-]+$/.test(file) ? file : JSON.stringify(file)}`;
  if (!plan) console.error(`warning: ${printable(obstacle)} So the scenario only has two agents join and sync.`);
  console.log(
    options.json
      ? JSON.stringify({ file, command })
      : `Wrote ${printable(file)}. Run it with:\n\n  ${printable(command)}`,
  );
}

/** The first role in which a write and a read are found to work. */
async function choosePlan(
  bundle: string,
  { app, shapes }: LearnedApp,
): Promise<{ role: RoleShapes; plan: Plan | null; obstacle: string }> {
  const roles = shapes.roles.filter((_, index) => app.roles[index].provisioning.strategy === "create");
  if (roles.length === 0)
    throw new Error(`${app.name} creates no cell when it is installed, so there is nothing to start with.`);
  const { findPlan } = await import("./find-plan.js");
  let obstacle = "No made-up payload led to a write that another agent could read.";
  for (const role of roles) {
    const proof = { type: "provisioned", value: { membrane_proof: new Uint8Array() } } as const;
    const options = app.allowDeferredMembraneProofs ? { rolesSettings: { [role.name]: proof } } : {};
    try {
      const plan = await findPlan({ appBundleSource: { type: "path", value: bundle }, options }, role);
      if (plan) return { role, plan, obstacle };
    } catch (error) {
      obstacle = `The app could not be tried out: ${(error as Error).message.split("\n")[0].replace(/\.?$/, ".")}`;
    }
  }
  return { role: roles[0], plan: null, obstacle };
}

function urlFrom(folder: string, bundle: string): string {
  const way = relative(folder, pathOf(bundle));
  // There is no relative way to another drive.
  return isAbsolute(way) ? pathToFileURL(way).href : way.split(sep).map(encodeURIComponent).join("/");
}

function onlyBundle(): string {
  const all = bundlesBelow(".", SEARCH_DEPTH);
  // A .webhapp usually lies beside the .happ that it was packed from.
  const happs = all.filter((path) => path.endsWith(".happ"));
  const found = happs.length > 0 ? happs : all;
  if (found.length === 1) return found[0];
  if (found.length === 0) {
    throw new Error("There is no .happ file in or below this folder. Name one, or build one with `fermata pack`.");
  }
  throw new Error(`There are several bundles here. Name one of: ${found.join(", ")}.`);
}

function bundlesBelow(folder: string, depth: number): string[] {
  return entriesOf(folder).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (!entry.isDirectory()) return /\.(web)?happ$/.test(entry.name) ? [path] : [];
    return depth > 0 && !SKIPPED_FOLDERS.test(entry.name) ? bundlesBelow(path, depth - 1) : [];
  });
}

/** A folder of another user's, such as a container's volume, holds nothing for this one. */
function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

function usesVitest(): boolean {
  return existsSync("package.json") && /"vitest"\s*:/.test(readFileSync("package.json", "utf8"));
}
