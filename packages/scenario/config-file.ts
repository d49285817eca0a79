import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { NetworkConfig } from "./types.js";

export const CONDUCTOR_CONFIG = "conductor-config.yaml";

export interface ServerUrls {
  bootstrap?: URL;
  signal?: URL;
}

/** Suites read their settings back from this file, so it lists them where Holochain's would, with Tryorama's defaults. */
export function writeConfigFile(folder: string, config: NetworkConfig, { bootstrap, signal }: ServerUrls): void {
  const lines = [
    "# The network settings that this conductor was given. Fermata follows target_arc_factor alone, and never reads this file.",
    "network:",
    ...(bootstrap ? [`  bootstrap_url: ${bootstrap.href}`] : []),
    ...(signal ? [`  signal_url: ${signal.href}`] : []),
    `  target_arc_factor: ${config.targetArcFactor ?? 1}`,
    "  advanced:",
    "    k2Gossip:",
    `      initiateIntervalMs: ${config.initiateIntervalMs ?? 3000}`,
    `      minInitiateIntervalMs: ${config.minInitiateIntervalMs ?? 3000}`,
    `      initiateJitterMs: ${config.initiateJitterMs ?? 1000}`,
    `      roundTimeoutMs: ${config.roundTimeoutMs ?? 5000}`,
    "    tx5Transport:",
    `      timeoutS: ${config.transportTimeoutS ?? 15}`,
  ];
  writeFileSync(join(folder, CONDUCTOR_CONFIG), `${lines.join("\n")}\n`);
}
