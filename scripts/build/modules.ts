import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build, type BuildOptions, type Metafile } from "esbuild";
import { buildId } from "../../packages/platform/build-id.js";
import { entryPoints, installedPackages, root } from "./manifest.js";

const PROGRAMS = {
  cli: "packages/cli/main.ts",
  "explore-worker": "packages/explore-worker.ts",
  "audit-worker": "packages/audit-worker.ts",
};

const common = {
  absWorkingDir: root,
  bundle: true,
  preserveSymlinks: true,
  metafile: true,
  external: installedPackages,
  platform: "node",
  target: "node20",
  define: { FERMATA_BUILD_ID: JSON.stringify(buildId()) },
  logLevel: "warning",
  // The source would run such a module, and the package would not. List it under sideEffects in package.json.
  logOverride: { "ignored-bare-import": "error" },
} satisfies BuildOptions;

/** Every module lands in `dist` itself, so that each finds the worker and the viewer beside it. */
export async function buildModules(dist: string): Promise<Metafile> {
  const { metafile } = await build({
    ...common,
    entryPoints: { ...entryPoints, ...PROGRAMS },
    outdir: dist,
    format: "esm",
    splitting: true,
    // For the CommonJS among what is built in.
    banner: {
      js: 'import { createRequire as requireAt } from "node:module"; const require = requireAt(import.meta.url);',
    },
  });
  refuseLazyCommonJs(metafile);
  return metafile;
}

/** Node finds a CommonJS module's named exports for `import()`. A chunk that is split off has only a default one. */
function refuseLazyCommonJs({ inputs }: Metafile): void {
  for (const [importer, { imports }] of Object.entries(inputs)) {
    const lazy = imports.find(({ kind, path }) => kind === "dynamic-import" && inputs[path]?.format === "cjs");
    if (!lazy) continue;
    throw new Error(
      `${importer} imports ${lazy.original ?? lazy.path} lazily, which is CommonJS and would lose its named exports. ` +
        "Import it at the top of a module of ours, and import that one lazily.",
    );
  }
}

/** For jest, and any Node that cannot `require` an ES module. The exports share one bundle, and so their classes. */
export async function buildCommonJs(dist: string): Promise<Metafile> {
  const folder = join(dist, "commonjs");
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), '{ "type": "commonjs" }\n');
  for (const name of Object.keys(entryPoints)) {
    writeFileSync(join(folder, `${name}.js`), `module.exports = require("./all.js").${name}();\n`);
  }
  const loaders = Object.entries(entryPoints).map(([name, path]) => `exports.${name} = () => require("./${path}");`);
  const { metafile } = await build({
    ...common,
    stdin: { contents: loaders.join("\n"), resolveDir: root },
    outfile: join(folder, "all.js"),
    format: "cjs",
    // It finds its files as the ES modules do, from one folder up.
    define: { ...common.define, "import.meta.url": "INDEX_URL", "import.meta.resolve": "undefined" },
    banner: {
      js: '"use strict"; const INDEX_URL = require("node:url").pathToFileURL(`${__dirname}/../index.js`).href;',
    },
  });
  return metafile;
}

/** The `Orchestrator`'s default executor, for a project without tape. As a dependency it would be 100 packages. */
export async function buildTape(dist: string): Promise<Metafile> {
  const outfile = join(dist, "commonjs/tape/index.js");
  return (await build({ ...common, entryPoints: ["tape"], outfile, format: "cjs" })).metafile;
}
