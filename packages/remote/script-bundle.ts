import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { extname } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Loader, Plugin } from "esbuild";
import { type Script, registered } from "../hdk/index.js";

const bundles = new Map<string, Promise<Uint8Array>>();

/** A TypeScript zome's module with all that it imports, for a host that has only Node. */
export function bundleScript(script: Script): Promise<Uint8Array> {
  if (!registered(script)) throw new Error(`The test has not imported the zome ${script.name} of ${script.module}.`);
  if (!bundles.has(script.module)) bundles.set(script.module, bundle(script.module));
  return bundles.get(script.module)!;
}

async function bundle(module: string): Promise<Uint8Array> {
  // esbuild is no dependency of the package, but tsx is, and has a copy.
  const { build } = createRequire(createRequire(import.meta.url).resolve("tsx"))("esbuild") as typeof import("esbuild");
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(module)],
    bundle: true,
    write: false,
    platform: "node",
    target: "node20",
    format: "esm",
    // A zome that requires Fermata gets its ES modules, since its CommonJS is one file that holds everything.
    conditions: ["module-sync", "module"],
    keepNames: true,
    banner: { js: 'const require = (await import("node:module")).createRequire(import.meta.url);' },
    plugins: [ownUrls],
    logLevel: "silent",
  });
  return outputFiles[0].contents;
}

/** A zome is known by its `import.meta.url`, which must stay what it is in the test's process. */
const ownUrls: Plugin = {
  name: "own-urls",
  setup(build) {
    build.onLoad({ filter: /\.[cm]?[jt]sx?$/ }, async ({ path }) => {
      const source = await readFile(path, "utf8");
      if (!/import\.meta|__filename/.test(source)) return undefined;
      const loader = extname(path).replace(/^\.[cm]?/, "") as Loader;
      const filename = JSON.stringify(path);
      const define = {
        "import.meta.url": JSON.stringify(pathToFileURL(path).href),
        "import.meta.filename": filename,
        __filename: filename,
      };
      return { contents: (await build.esbuild.transform(source, { loader, define, sourcefile: path })).code };
    });
  },
};
