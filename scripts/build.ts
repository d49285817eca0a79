// Builds the package: `tsx scripts/build.ts [--types] [--out folder]`.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { build, type Metafile } from "esbuild";
import { execaNode } from "execa";
import { buildId } from "../packages/backends/build-id.js";
import { workerBuildOptions } from "../packages/backends/processes/worker-script.js";
import { hostBuildOptions } from "../packages/backends/remote/host-build.js";
import { bundleViewer } from "../packages/trace/bundle-viewer.js";

/** Entry points that package.json does not name, such as scripts that the package starts by itself. */
const OTHER_ENTRY_POINTS: Record<string, string> = { "explore-worker": "packages/explore/parallel/worker.ts" };

/** Every test file loads these, and their many small modules take Node far longer to load than one file does. */
const BUILT_IN = ["execa", "@msgpack/msgpack", "@noble/ciphers", "@bitgo/blake2b-wasm", "croner"];

const root = fileURLToPath(new URL("..", import.meta.url));
const manifest: unknown = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const { values } = parseArgs({ options: { types: { type: "boolean" }, out: { type: "string" } } });
const dist = values.out ? resolve(values.out, "dist") : join(root, "dist");

rmSync(dist, { recursive: true, force: true });
const [modules, worker] = await Promise.all([
  buildModules(),
  build({ ...workerBuildOptions(join(dist, "worker.cjs")), metafile: true }),
  build(hostBuildOptions(join(dist, "host.cjs"))),
  values.types && buildTypes(),
]);
writeFileSync(join(dist, "LICENSES.txt"), licencesOf([modules, worker.metafile]));
writeFileSync(join(dist, "viewer.html"), await bundleViewer());

/** Every module lands in `dist` itself, so that each finds the worker and the viewer beside it. */
async function buildModules(): Promise<Metafile> {
  const { dependencies, peerDependencies } = manifest as Record<string, object>;
  const imported = Object.keys({ ...dependencies, ...peerDependencies }).filter((name) => !BUILT_IN.includes(name));
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: { ...publicEntryPoints(), ...OTHER_ENTRY_POINTS },
    outdir: dist,
    bundle: true,
    splitting: true,
    preserveSymlinks: true,
    metafile: true,
    // Only a checkout loads the viewer's bundler.
    external: [...imported, "./bundle-viewer.js"],
    // For the CommonJS among what is built in.
    banner: {
      js: 'import { createRequire as requireAt } from "node:module"; const require = requireAt(import.meta.url);',
    },
    platform: "node",
    target: "node20",
    format: "esm",
    define: { FERMATA_BUILD_ID: JSON.stringify(buildId()) },
    logLevel: "warning",
  });
  return metafile;
}

/** The export "./hdk" is built from packages/hdk, and the command from packages/cli/main.ts. */
function publicEntryPoints(): Record<string, string> {
  const { exports, bin } = manifest as Record<string, object>;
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

function licencesOf(builds: Metafile[]): string {
  const inputs = builds.flatMap((metafile) => Object.keys(metafile.inputs));
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const notices = [...folders].sort().map((folder) => {
    const read = (file: string): string => readFileSync(join(root, folder, file), "utf8");
    const { name, version, license } = JSON.parse(read("package.json")) as Record<string, string>;
    const texts = readdirSync(join(root, folder))
      .filter((file) => /^licen[cs]e/i.test(file))
      .map(read);
    return [`${name} ${version} (${license})`, ...texts].join("\n\n");
  });
  return ["These packages are built into this folder.", ...notices].join("\n\n----\n\n");
}
