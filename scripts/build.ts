// Builds the package: `tsx scripts/build.ts [--types] [--out folder]`.
import { rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { build, type BuildOptions, type Metafile } from "esbuild";
import { AUDIT_PAGE } from "../packages/audit/report/page.js";
import { NETWORK_PAGE } from "../packages/cli/run/page-code.js";
import { startBuildOptions, workerBuildOptions } from "../packages/backends/processes/worker-script.js";
import { hostBuildOptions } from "../packages/remote/host-build.js";
import { VIEWER } from "../packages/trace/html.js";
import { restoreClassNames } from "./build/class-names.js";
import { LAUNCHER } from "../packages/ui/host/launcher-script.js";
import { licencesOf } from "./build/licences.js";
import { root } from "./build/manifest.js";
import { buildCommonJs, buildModules, buildTape } from "./build/modules.js";

const { values } = parseArgs({ options: { types: { type: "boolean" }, out: { type: "string" } } });
const dist = resolve(values.out ?? root, "dist");

rmSync(dist, { recursive: true, force: true });
const builds = await Promise.all([
  buildModules(dist),
  buildCommonJs(dist),
  buildTape(dist),
  buildProgram(workerBuildOptions(join(dist, "worker.cjs"))),
  buildProgram(startBuildOptions(join(dist, "worker-start.cjs"))),
  buildProgram(hostBuildOptions(join(dist, "host.cjs"))),
]);
// The host's bytes are its version, so they must stay as a run from source makes them.
const outputs = builds.flatMap((built) => Object.keys(built.outputs)).filter((file) => !file.endsWith("host.cjs"));
for (const file of outputs) restoreClassNames(resolve(root, file));
writeFileSync(join(dist, "LICENSES.txt"), licencesOf(builds));
for (const code of [VIEWER, LAUNCHER, NETWORK_PAGE, AUDIT_PAGE])
  writeFileSync(join(dist, code.file), await code.text());
if (values.types) {
  const { buildTypes } = await import("./build/types.js");
  // The same text twice, since TypeScript takes a declaration's module system from the folder that it lies in.
  buildTypes(join(dist, "types"), join(dist, "commonjs/types"));
}

async function buildProgram(options: BuildOptions): Promise<Metafile> {
  return (await build({ ...options, metafile: true })).metafile;
}
