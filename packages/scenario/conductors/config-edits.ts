import { parse } from "yaml";
import type { NetworkConfig } from "./network-config.js";

const SETTING_AT = new Map<string, keyof NetworkConfig>([
  ["network.target_arc_factor", "targetArcFactor"],
  ["network.advanced.k2Gossip.initiateIntervalMs", "initiateIntervalMs"],
  ["network.advanced.k2Gossip.minInitiateIntervalMs", "minInitiateIntervalMs"],
  ["network.advanced.k2Gossip.initiateJitterMs", "initiateJitterMs"],
  ["network.advanced.k2Gossip.roundTimeoutMs", "roundTimeoutMs"],
  ["network.advanced.tx5Transport.timeoutS", "transportTimeoutS"],
]);

/** What was set in a configuration file, as `setNetworkConfig` would take it. Any other new value is refused. */
export function editsBetween(before: string, after: string, name: string): NetworkConfig {
  const [old, edited] = [before, after].map((text) => new Map(leavesOf(parse(text) ?? {}, [])));
  // Local servers are always reached in plain text.
  const changes = [...edited].filter(([path, value]) => old.get(path) !== value && !path.endsWith("AllowPlainText"));
  const refused = changes.map(([path]) => path).filter((path) => !SETTING_AT.has(path));
  if (refused.length === 0) return Object.fromEntries(changes.map(([path, value]) => [SETTING_AT.get(path), value]));
  throw new Error(
    `${name} was edited to set ${refused.join(", ")}, which Fermata would not follow. ` +
      "It takes from that file only what setNetworkConfig can set. Leave the rest as it was.",
  );
}

function leavesOf(value: unknown, path: string[]): [path: string, value: unknown][] {
  if (typeof value !== "object" || value === null) return [[path.join("."), value]];
  return Object.entries(value).flatMap(([key, part]) => leavesOf(part, [...path, key]));
}
