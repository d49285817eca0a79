import type { BuildOptions } from "esbuild";
import { workerBuildOptions } from "../backends/index.js";

/** The same source must give the same bytes on every machine, so neither a build's id nor a path goes in. */
export function hostBuildOptions(outfile: string): BuildOptions {
  const options = workerBuildOptions(outfile);
  return {
    ...options,
    entryPoints: ["packages/remote/host/main.ts"],
    define: { ...options.define, FERMATA_BUILD_ID: '"host"' },
  };
}
