import { fileURLToPath } from "node:url";
import { IS_BUILT } from "./build-id.js";

/** How Node starts one of the programs at the top of `packages`, which the build puts beside every module. */
export function ownProgram(name: string): { script: string; nodeOptions: string[] } {
  const script = fileURLToPath(new URL(IS_BUILT ? `${name}.js` : `../${name}.ts`, import.meta.url));
  return { script, nodeOptions: IS_BUILT ? [] : ["--import", import.meta.resolve("tsx")] };
}
