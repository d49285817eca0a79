import { readFileSync } from "node:fs";
import { bundledScript } from "../backends/index.js";
import { digestOf } from "./digest.js";
import { hostBuildOptions } from "./host-build.js";

export interface HostScript {
  path: string;
  bytes: Buffer;
  /** Two ends with the same digest are of the same version. */
  digest: string;
}

let script: HostScript | undefined;

/** All that a host runs, as one file. */
export function hostScript(): HostScript {
  if (script) return script;
  const path = bundledScript("host", hostBuildOptions);
  const bytes = readFileSync(path);
  return (script = { path, bytes, digest: digestOf(bytes) });
}
