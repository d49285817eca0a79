import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { NodeSettings } from "../../backends/index.js";
import { shown } from "../input/checks.js";

/** Only `targetArcFactor` matters to Fermata's conductor. The rest tune the real one, on the `holochain` backend. */
export interface NetworkConfig {
  /** 0 for a node that holds nothing for others; otherwise 1. */
  targetArcFactor?: number;
  initiateIntervalMs?: number;
  minInitiateIntervalMs?: number;
  initiateJitterMs?: number;
  roundTimeoutMs?: number;
  transportTimeoutS?: number;
}

const NETWORK_SETTINGS = [
  "targetArcFactor",
  "initiateIntervalMs",
  "minInitiateIntervalMs",
  "initiateJitterMs",
  "roundTimeoutMs",
  "transportTimeoutS",
] as const;

export const CONDUCTOR_CONFIG = "conductor-config.yaml";

export interface ServerUrls {
  bootstrap?: URL;
  signal?: URL;
}

export function withNetworkConfig(settings: NodeSettings, config: NetworkConfig): NodeSettings {
  const { targetArcFactor = 1 } = config;
  if (targetArcFactor !== 0 && targetArcFactor !== 1)
    throw new TypeError(`\`targetArcFactor\` must be 0 or 1, but it is ${shown(targetArcFactor)}.`);
  const given = NETWORK_SETTINGS.filter((name) => config[name] !== undefined);
  const network = Object.fromEntries(given.map((name) => [name, config[name]]));
  return { ...settings, network, arcs: targetArcFactor === 0 ? "empty" : settings.arcs };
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
