import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { threadId } from "node:worker_threads";
import type { BuildOptions } from "esbuild";
import { buildId, IS_BUILT } from "../../platform/index.js";
import { realTimeUs } from "../../trace/index.js";

const STALE_AFTER_MS = 60 * 60 * 1000;

/** The program that Node is given, and the one which that then runs. */
export function workerScripts(): { start: string; main: string } {
  return { start: bundledScript("worker-start", startBuildOptions), main: bundledScript("worker", workerBuildOptions) };
}

/** The path of a program as one CommonJS file. Run from source, it is bundled again whenever the source changes. */
export function bundledScript(
  name: "worker" | "worker-start" | "host",
  buildOptions: (outfile: string) => BuildOptions,
): string {
  if (IS_BUILT) return fileURLToPath(new URL(`${name}.cjs`, import.meta.url));
  const folder = fileURLToPath(new URL("../../../.cache", import.meta.url));
  const script = join(folder, `${name}-${buildId()}.cjs`);
  if (existsSync(script)) return script;

  mkdirSync(folder, { recursive: true });
  removeStale(folder);
  const draft = `${script}.${process.pid}-${threadId}`;
  const { buildSync } = createRequire(import.meta.url)("esbuild") as typeof import("esbuild");
  buildSync(buildOptions(draft));
  renameSync(draft, script);
  return script;
}

export function workerBuildOptions(outfile: string): BuildOptions {
  return {
    absWorkingDir: fileURLToPath(new URL("../../..", import.meta.url)),
    entryPoints: ["packages/backends/processes/worker/main.ts"],
    outfile,
    bundle: true,
    platform: "node",
    target: "node20",
    format: "cjs",
    preserveSymlinks: true,
    // Optional native helpers of ws.
    external: ["bufferutil", "utf-8-validate"],
    define: { FERMATA_BUILD_ID: JSON.stringify(buildId()), "import.meta.url": "WORKER_URL" },
    banner: { js: '"use strict"; const WORKER_URL = require("node:url").pathToFileURL(__filename).href;' },
    logLevel: "error",
  };
}

export function startBuildOptions(outfile: string): BuildOptions {
  return { ...workerBuildOptions(outfile), entryPoints: ["packages/backends/processes/worker/start.ts"] };
}

function removeStale(folder: string): void {
  for (const name of readdirSync(folder).filter((name) => /^(worker|host)-/.test(name))) {
    const writtenMs = statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (realTimeUs() / 1000 - writtenMs > STALE_AFTER_MS) rmSync(join(folder, name), { force: true });
  }
}
