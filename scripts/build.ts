// Builds the package: `tsx scripts/build.ts [--types] [--out folder]`.
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { build } from "esbuild";
import { execaNode } from "execa";
import { buildId } from "../packages/backends/build-id.js";
import { workerBuildOptions } from "../packages/backends/processes/worker-script.js";
import { bundleViewer } from "../packages/trace/bundle-viewer.js";

/** Entry points that package.json does not name, such as scripts that the package starts by itself. */
const OTHER_ENTRY_POINTS: Record<string, string> = { "explore-worker": "packages/explore/parallel/worker.ts" };

const root = fileURLToPath(new URL("..", import.meta.url));
const { values } = parseArgs({ options: { types: { type: "boolean" }, out: { type: "string" } } });
const dist = values.out ? resolve(values.out, "dist") : join(root, "dist");

rmSync(dist, { recursive: true, force: true });
await Promise.all([buildModules(), build(workerBuildOptions(join(dist, "worker.cjs"))), values.types && buildTypes()]);
writeFileSync(join(dist, "viewer.html"), await bundleViewer());

/** Every module lands in `dist` itself, so that each finds the worker and the viewer beside it. */
async function buildModules(): Promise<void> {
  await build({
    absWorkingDir: root,
    entryPoints: { ...publicEntryPoints(), ...OTHER_ENTRY_POINTS },
    outdir: dist,
    bundle: true,
    splitting: true,
    packages: "external",
    // Only a checkout loads it.
    external: ["./bundle-viewer.js"],
    platform: "node",
    target: "node20",
    format: "esm",
    define: { FERMATA_BUILD_ID: JSON.stringify(buildId()) },
    logLevel: "warning",
  });
}

/** The export "./hdk" is built from packages/hdk, and the command from packages/cli/main.ts. */
function publicEntryPoints(): Record<string, string> {
  const { exports, bin } = JSON.parse(readFileSync(join(root, "package.json"), "utf8")) as Record<string, object>;
  const subpaths = Object.keys(exports).filter((path) => /^\.\/[\w-]+$/.test(path));
  return {
    index: "packages/index.ts",
    ...Object.fromEntries(subpaths.map((path) => [basename(path), sourceOf(basename(path))])),
    ...(bin && { cli: "packages/cli/main.ts" }),
  };
}

/** A package whose index also serves other packages has a narrower face for users. */
function sourceOf(name: string): string {
  return `packages/${name}/${existsSync(join(root, "packages", name, "public.ts")) ? "public" : "index"}.ts`;
}

async function buildTypes(): Promise<void> {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  await execaNode(tsc, ["-p", "tsconfig.types.json", "--outDir", join(dist, "types")], {
    cwd: root,
    nodeOptions: [],
    ipc: false,
    stdio: "inherit",
  });
}
